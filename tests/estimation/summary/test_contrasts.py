import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from estimation.summary.contrasts import against_rest, holm


def test_holm_matches_statsmodels():
    p = np.array([0.04, 0.001, 0.3, 0.012, 0.011])
    assert holm(p) == pytest.approx(multipletests(p, method="holm")[1])


def test_the_p_value_matches_a_permutation_test_in_a_small_skewed_group():
    rng = np.random.default_rng(0)
    counts = np.concatenate([[4, 3, 3, 2, 2, 2, 2, 1, 1, 1], rng.geometric(0.75, 490)]).astype(float)
    sums = rng.permuted(np.tile(counts, (20_000, 1)), axis=1)[:, :10].sum(axis=1)
    found = against_rest(counts, np.ones(500), (np.arange(500) >= 10).astype(int))
    assert found.p == pytest.approx(2 * (sums >= 21).mean(), rel=0.3)
    assert list(found.direction) == [1, -1]


@pytest.mark.parametrize("groups", [2, 6, 40, 200])
@pytest.mark.parametrize("rates", ["gamma", "log-normal"])
def test_equal_groups_are_called_different_at_most_7_percent_of_the_time(rates, groups):
    rng, alarms = np.random.default_rng(groups), []
    for _ in range(500):
        counts = rng.poisson(0.4 * (rng.exponential(size=3000) if rates == "gamma" else rng.lognormal(size=3000)))
        counts = np.minimum(counts[counts > 0], 10).astype(float)
        group = np.append(np.arange(groups), rng.choice(groups, len(counts) - groups, p=rng.dirichlet([2] * groups)))
        alarms.append(holm(against_rest(counts, np.ones(len(counts)), group).p).min() < 0.05)
    assert np.mean(alarms) <= 0.07
