import numpy as np
import pandas as pd
import pytest
from statsmodels.tools.numdiff import approx_fprime

import estimation
from estimation.inference.size import refit

TABLE = pd.DataFrame({"sex": [*"fffmmm"], "times": [1, 2, 3] * 2, "people": [366, 24, 6, 1279, 159, 31]})
REGISTER = estimation.read(TABLE, count="times", weight="people")


@pytest.mark.parametrize("blocked", ["no", "yes"])
def test_the_fit_is_the_answer(blocked):
    summary = estimation.summarise(REGISTER, repeats_blocked=blocked)
    result = estimation.fit(REGISTER, summary.model)
    assert result.estimate == summary.fit.estimate == pytest.approx(summary.central)
    assert list(result.subgroups("sex")["estimate"]) == pytest.approx(list(summary.subgroups("sex")["estimate"]))


def test_a_bootstrap_varies_about_as_much_as_the_standard_error_says():
    result = estimation.fit(REGISTER, "calibrated")
    low, high = estimation.bootstrap(result, 100).interval()
    assert low < result.estimate < high
    assert (high - low) / 3.92 == pytest.approx(result.se, rel=0.5)


def test_without_repeats_it_is_unbounded():
    assert estimation.fit(TABLE.query("times == 1"), "calibrated", count="times", weight="people").status == "unbounded"


def test_a_groups_standard_error_is_about_its_spread_over_registers():
    rng, found = np.random.default_rng(0), []
    for _ in range(40):
        count = rng.poisson(np.repeat([0.5, 1], [1000, 9000]) * rng.exponential(size=10_000))
        people = pd.DataFrame({"count": count, "area": np.repeat(["a", "b"], [1000, 9000])})[count > 0]
        result = estimation.fit(people, "calibrated")
        found.append(result.subgroups("area").loc[0, ["estimate", "se"]].to_numpy(float))
    estimates, errors = np.array(found).T
    assert errors.mean() == pytest.approx(estimates.std(), rel=0.3)


def test_one_more_person_moves_the_model_as_they_move_the_rule():
    solution = estimation.fit(REGISTER, "calibrated").solution
    likelihood, weights, theta = solution.problem.likelihood, solution.problem.weights, solution.theta
    moves = likelihood.row_scores(theta, weights[None]) @ solution.variance
    for row in (1, 4):
        more = TABLE.assign(people=TABLE["people"] + (TABLE.index == row))
        refitted = estimation.fit(more, "calibrated", count="times", weight="people")
        place = solution.problem.row_of[row]
        added = (weights + (np.arange(len(weights)) == place))[None]
        stepped = refit(likelihood, theta[0], added)
        assert stepped.people.sum() == pytest.approx(refitted.estimate, rel=1e-3)
        assert stepped.theta[0] - theta[0] == pytest.approx(moves[place], rel=0.3, abs=1e-3)
        assert moves[place, 1:] == pytest.approx(refitted.solution.theta[0, 1:] - theta[0, 1:], rel=0.35)


def test_the_derivatives_match_numerical_ones():
    solution = estimation.fit(REGISTER, "calibrated").solution
    model, weights, theta = solution.problem.likelihood, solution.problem.weights[None], solution.theta[0] + 0.1
    slopes = approx_fprime(theta, lambda at: np.log(model.inflation(at[None])[0]), centered=True)
    assert model.sensitivity(theta[None])[0] == pytest.approx(slopes, abs=1e-6)
    score = approx_fprime(theta, lambda at: model.evaluate(at[None], weights).loglik[0], centered=True)
    assert model.evaluate(theta[None], weights).score[0] == pytest.approx(score, rel=1e-5)
    assert list(solution.problem.names) == ["Scale of the hidden", "sex[f]", "sex[m]"]
