import math

import numpy as np
import pytest
from scipy import stats

import estimation
from estimation import MODELS, ModelSpec, fit
from tests.estimation.by_hand import (
    FEW,
    LIKELIHOODS,
    PEOPLE,
    TERMS,
    table,
)

CASES = [(name, "logit") for name in LIKELIHOODS] + [
    (n, "cloglog") for n in LIKELIHOODS if n.endswith(("-seen", "-all"))
]


@pytest.mark.parametrize(("name", "link"), CASES)
def test_derivatives_match_numerical_ones_and_probabilities_sum_to_one(name, link):
    problem = MODELS[name].build(estimation.read(FEW), ModelSpec(name=name, terms=TERMS, link=link))
    model, weights = problem.likelihood, problem.weights[None]
    theta = model.starts(problem.weights)[:1] + 0.1
    at = model.evaluate(theta, weights)
    for index, step in enumerate(1e-5 * np.eye(theta.shape[1])):
        up, down = model.evaluate(theta + step, weights), model.evaluate(theta - step, weights)
        assert (up.loglik - down.loglik)[0] / 2e-5 == pytest.approx(at.score[0, index], rel=1e-5, abs=1e-4)
        assert (down.score - up.score)[0] / 2e-5 == pytest.approx(at.information[0, index], rel=1e-5, abs=1e-4)
        slope = np.log(model.inflation(theta + step) / model.inflation(theta - step))[0] / 2e-5
        assert slope == pytest.approx(model.sensitivity(theta)[0, :, index], abs=1e-6)
    assert problem.weights @ model.row_scores(theta, weights) == pytest.approx(at.score[0])
    total = np.nansum([model.probability(theta, count) for count in range(1, 100)], axis=0)
    assert total[total > 0] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("rows", [100, 2500], ids=["by cell", "by person"])
@pytest.mark.parametrize("name", ["poisson", "geometric", "poisson-hurdle-all", "poisson-drop-ones", "chao"])
def test_simulated_counts_follow_the_fitted_distribution(name, rows):
    rng = np.random.default_rng(0)
    result = fit(PEOPLE.iloc[:rows].assign(x=rng.random(rows)), name, terms="x")
    problem, fitted = result.solution.problem, result.frequencies().iloc[:4]
    draws = list(problem.likelihood.simulate(result.solution.theta, np.tile(problem.weights, (40, 1)).astype(int), rng))
    assert sum(draw.weights.sum() for draw in draws) == 40 * rows
    for count, expected in enumerate(40 * fitted.fitted.fillna(fitted.observed), start=1):
        drawn = sum(draw.weights[:, draw.likelihood.counts == count].sum() for draw in draws)
        assert drawn == pytest.approx(expected, abs=4 * math.sqrt(expected))


@pytest.mark.parametrize("rate", [0.3, 4])
@pytest.mark.parametrize("name", ["poisson", "geometric", "binomial", "geometric-hurdle-seen", "geometric-drop-ones"])
def test_the_solver_starts_near_the_rate_whatever_the_unit_of_time(name, rate):
    truth = {"poisson": stats.poisson(rate), "binomial": stats.binom(60, rate / 60)}.get(
        name, stats.nbinom(1, 1 / (1 + rate))
    )
    frame = table(*(1e5 * truth.pmf(range(1, 61))).round(), exposure=30.0)
    solution = fit(frame, name, occasions=60 if name == "binomial" else None).solution
    assert solution.problem.likelihood.starts(solution.problem.weights)[0, 0] == pytest.approx(
        solution.theta[0, 0], abs=0.13
    )


def test_the_poisson_rates_are_the_means_on_each_clock():
    frame = table(90, 30, 9, real=[0.9, 0.8, 0.7], full=2.0)
    result = fit(frame, exposure="real", full_exposure="full")
    found, rate = result.solution.problem.likelihood.poisson_rates(result.solution.theta), result.coefficients.ratio[0]
    assert [*found.mean, *found.full_mean] == pytest.approx(rate * np.array([0.9, 0.8, 0.7, 2, 2, 2]))
    for name in ("geometric", "poisson-hurdle-all"):
        assert fit(table(90, 30, 9), name).overdispersion is None


@pytest.mark.parametrize(("name", "patterns"), [("poisson", [0, 0, 0, 0]), ("chao", [0, 0, 1, 2])])
def test_people_share_a_pattern_unless_the_model_leaves_their_count_as_it_is(name, patterns):
    assert list(fit(table(90, 30, 9, 2), name).solution.problem.likelihood.patterns()) == patterns


@pytest.mark.parametrize(("link", "predictor"), [("logit", math.log(3)), ("cloglog", math.log(math.log(4)))])
def test_a_hurdles_share_of_one_timers_is_the_recorded_one_on_the_scale_of_its_link(link, predictor):
    result = fit(table(90, 21, 9), "poisson-hurdle-seen", link=link)
    assert result.coefficients.estimate[1] == pytest.approx(predictor)
