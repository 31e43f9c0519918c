import numpy as np
import pandas as pd
import pytest
from scipy import stats

from estimation import fit
from estimation.inference.significance import chi_squared
from tests.estimation.by_hand import (
    DUTCH,
    FEW,
    TERMS,
    areas,
    codes,
    design,
    peer,
    table,
)


@pytest.mark.parametrize("df", [1, 2, 5])
def test_p_values_equal_scipys(df):
    assert chi_squared(3.2, df) == pytest.approx((3.2, df, stats.chi2.sf(3.2, df)))
    assert chi_squared(-1e-9, df) == (0, df, 1)


@pytest.mark.parametrize(("df", "critical"), [(1, 2.706), (2, 5.138), (3, 7.045)])
def test_boundary_p_values_match_the_published_critical_values(df, critical):
    """Kodde and Palm (1986), table 1, at 5%."""
    assert chi_squared(critical, df, boundary=True).p == pytest.approx(0.05, abs=2e-5)


@pytest.mark.parametrize("covariance", ["information", "sandwich"])
def test_gurmus_statistic_is_the_score_test_against_a_negative_binomial(covariance):
    """The scores at α = 0 are differenced numerically, and their expected products summed over the counts."""
    x, counts = design(FEW), np.arange(1, 50)[:, None]
    rate, shape = np.exp(x @ peer().params), 1e5
    chance = stats.poisson.pmf(counts, rate) / stats.poisson.sf(0, rate)
    wider = stats.nbinom(shape, shape / (shape + rate))
    alpha = shape * (wider.logpmf(counts) - wider.logsf(0) - np.log(chance))
    scores = np.dstack([alpha, (counts - (counts * chance).sum(axis=0))[..., None] * x])
    information = np.einsum("kr,krp,krq->pq", chance, scores, scores)
    statistic = alpha[FEW["count"] - 1, np.arange(len(FEW))].sum() ** 2 * np.linalg.inv(information)[0, 0]
    test = fit(FEW, terms=TERMS, covariance=covariance).overdispersion
    assert (test.statistic, test.df) == (pytest.approx(statistic, rel=1e-3), 1)


def test_only_a_bounded_poisson_model_has_gurmus_test():
    assert fit(DUTCH, "geometric").overdispersion is None
    assert fit(DUTCH, "poisson-inflated-seen").overdispersion is None
    assert fit(areas(north=(30,), south=(30, 20, 10)), terms="area").overdispersion is None


def test_with_two_clocks_overdispersion_is_the_score_test_of_scipys_negative_binomial():
    rng = np.random.default_rng(3)
    time = rng.uniform(0.4, 1, 900)
    people = pd.DataFrame({"y": rng.poisson(rng.gamma(3, 0.5, 900) * time), "t": time, "full": 1.0}).query("y > 0")
    result = fit(people, count="y", exposure="t", full_exposure="full")
    beta, step = result.coefficients.estimate[0], 1e-4

    def loglik(log_rate, alpha):
        def counts(mean):
            return stats.nbinom(1 / alpha, 1 / (1 + alpha * mean)) if alpha else stats.poisson(mean)

        return counts(np.exp(log_rate) * people.t).logpmf(people.y) - counts(np.exp(log_rate)).logsf(0)

    scores = np.column_stack([loglik(beta, step) - loglik(beta, 0), loglik(beta + step, 0) - loglik(beta, 0)]) / step
    total = scores.sum(axis=0)
    assert result.overdispersion.statistic == pytest.approx(total @ np.linalg.solve(scores.T @ scores, total), rel=0.01)


def test_with_a_pooled_top_it_is_the_score_test_of_scipys_negative_binomial():
    for people, code in (([400, 150, 70, 60], "overdispersion"), ([300, 300, 120, 20], "underdispersion")):
        result = fit(pd.DataFrame({"count": ["1", "2", "3", "4+"], "people": people}))
        rate, step = result.coefficients.ratio[0], 1e-5

        def loglik(counts):
            return np.log([*counts.pmf([1, 2, 3]), counts.sf(3)]) - counts.logsf(0)

        moved = stats.nbinom(1 / step, 1 / (1 + step * rate)), stats.poisson(rate * (1 + step))
        scores = np.column_stack([loglik(counts) - loglik(stats.poisson(rate)) for counts in moved]) / step
        total = people @ scores
        expected = total @ np.linalg.solve(scores.T * people @ scores, total)
        assert result.overdispersion[:2] == (pytest.approx(expected, rel=2e-3), 1)
        assert codes(result) == [code]


def test_two_cells_leave_nothing_to_test():
    assert fit(pd.DataFrame({"count": ["1", "2+"], "people": [400, 90]})).overdispersion is None


@pytest.mark.parametrize(
    ("people", "notes"),
    [((368, 184, 61, 15, 14), ["overdispersion"]), ((368, 184, 61, 15, 3), []), ((20, 60, 20), ["underdispersion"])],
)
def test_the_direction_of_the_dispersion_is_told(people, notes):
    assert codes(fit(table(*people))) == notes
