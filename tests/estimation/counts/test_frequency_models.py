import math

import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime

from estimation import fit
from tests.estimation.by_hand import (
    DUTCH,
    table,
)


def test_corrected_chao_has_a_closed_form():
    result, hidden = fit(DUTCH, "chao-corrected"), 1645 * 1644 / (2 * 184)
    assert result.estimate == pytest.approx(1880 + hidden)
    assert result.se**2 == pytest.approx(hidden**2 * (1 / 1645 + 1 / 184) + hidden * (1 + hidden / 1645))
    assert (result.loglik, result.aic, result.bic) == (None, None, None)
    assert result.frequencies().fitted.isna().all()


def test_corrected_chao_needs_nobody_recorded_twice():
    assert fit(table(10, 0, 1), "chao-corrected").estimate == pytest.approx(11 + 10 * 9 / 2)


def test_ratio_regression_is_weighted_least_squares():
    f = DUTCH.frequency.to_numpy()
    (slope, intercept), covariance = np.polyfit(
        np.log(np.arange(2, 7)), np.log(f[1:] / f[:-1]), 1, w=(1 / f[1:] + 1 / f[:-1]) ** -0.5, cov="unscaled"
    )
    result, hidden = fit(DUTCH, "ratio"), 1645 * math.exp(-intercept)
    assert list(result.coefficients.estimate) == pytest.approx([intercept, slope])
    assert result.estimate == pytest.approx(1880 + hidden)
    assert result.se**2 == pytest.approx(hidden**2 * covariance[1, 1] + hidden * (1 + hidden / 1645))


def test_a_persons_score_is_what_the_score_loses_without_them():
    solution = fit(DUTCH, "chao-corrected").solution
    scores = solution.problem.likelihood.row_scores(solution.theta, solution.problem.weights[None])
    once = -math.log(1644 / 1643) / (1 / 1644 + 1 / 184)
    twice = math.log(184 / 183) / (1 / 1645 + 1 / 183)
    assert scores[:, 0] == pytest.approx([once, twice, 0, 0, 0, 0], abs=1e-6)


@pytest.mark.parametrize("name", ["ratio", "chao-corrected"])
def test_the_score_is_the_slope_of_the_objective(name):
    solution = fit(DUTCH, name).solution
    model, weights, theta = solution.problem.likelihood, solution.problem.weights[None], solution.theta[0] + 0.3
    slope = approx_fprime(theta, lambda at: model.evaluate(at[None], weights).loglik[0], centered=True)
    assert model.evaluate(theta[None], weights).score[0] == pytest.approx(np.ravel(slope), rel=1e-6)


def test_corrected_chaos_variance_holds_down_to_two_one_timers():
    result = fit(table(2, 3), "chao-corrected")
    assert (result.estimate, result.se**2) == pytest.approx((5.25, (1 / 2 + 1 / 4) / 16 + 0.25 * 1.125))
    assert fit(table(1, 3), "chao-corrected").estimate == pytest.approx(4)
