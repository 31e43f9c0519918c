import math

import numpy as np
import pytest
from scipy import optimize

from estimation import fit
from tests.estimation.by_hand import (
    FEW,
    TERMS,
    codes,
    design,
    poisson_size,
    table,
    written_out,
)


def test_chao_with_the_penalty_adds_a_half_to_each_count():
    """Firth (1993): so it is for the log odds of a binomial."""
    for once, twice in ((30, 4), (30, 0)):
        result = fit(table(once, twice, 1), "chao", firth=True)
        assert result.coefficients.ratio[0] == pytest.approx(2 * (twice + 0.5) / (once + 0.5), rel=1e-3)


def test_the_fit_maximises_the_penalised_likelihood():
    frame = FEW.iloc[::10]
    x, y = design(frame), frame["count"].to_numpy()

    def information(beta):
        rate = np.exp(x @ beta)
        mean = rate / -np.expm1(-rate)
        return (x.T * mean * (1 + rate - mean)) @ x

    def loglik(beta):
        return written_out("poisson", beta, y, x)[0].sum()

    best = optimize.minimize(lambda beta: -loglik(beta) - np.linalg.slogdet(information(beta))[1] / 2, np.zeros(3))
    result = fit(frame, terms=TERMS, firth=True, references={"group": "a"})
    assert list(result.coefficients.estimate) == pytest.approx(best.x, abs=1e-4)
    assert (result.estimate, result.se) == pytest.approx(
        poisson_size(x, best.x, np.linalg.inv(information(best.x))), rel=1e-4
    )
    assert result.loglik == pytest.approx(loglik(best.x), abs=1e-3)
    assert "firth" in codes(result)
    assert result.title == "Poisson, with Firth's penalty"


def test_the_height_is_the_likelihood_plus_half_the_log_information():
    solution = fit(table(30, 4), "chao", firth=True).solution
    found = solution.problem.likelihood.evaluate(np.log([[0.5]]), solution.problem.weights[None])
    assert found.loglik[0] == pytest.approx(30 * math.log(0.8) + 4 * math.log(0.2) + math.log(34 * 0.8 * 0.2) / 2)


def test_new_records_keep_the_penalty():
    solution = fit(table(30, 4), "chao", firth=True).solution
    (draw,) = solution.problem.likelihood.simulate(solution.theta, np.array([[30, 4]]), np.random.default_rng(0))
    twice = draw.weights[0] @ (draw.likelihood.counts == 2)
    best = np.log([[2 * (twice + 0.5) / (34.5 - twice)]])
    assert draw.likelihood.evaluate(best, draw.weights).score == pytest.approx(0, abs=1e-6)
