import numpy as np
import pytest
from scipy import stats

from estimation.bayes import model as bayes


def test_a_rate_under_the_lowest_is_ruled_out():
    model = bayes.Model(np.ones((2, 1)), np.log([1, 0.5]), 0, 0.1, np.array([0, 1]), np.array([1, 2]), np.ones(2))
    under, over = model.log_density(np.log([[0.19], [0.21]]))
    assert under == -np.inf and np.isfinite(over)


@pytest.mark.parametrize("ratio_columns", [0, 1, 2])
def test_posterior_density_is_the_truncated_mixture_times_the_prior(ratio_columns):
    design, pattern, counts = np.array([[1.0, 0], [1, 1]]), np.array([0, 0, 1, 1]), np.array([1, 3, 1, 2])
    model = bayes.Model(design, np.log([1, 0.5]), ratio_columns, 0, pattern, counts, np.array([40.0, 3, 25, 6]))
    theta = np.random.default_rng(0).normal(0, 0.5, (20, model.size))
    rate, share = map(np.exp, model.classes(theta))
    share /= stats.poisson.sf(0, rate)
    expected = np.log((share[..., pattern] * stats.poisson.pmf(counts, rate[..., pattern])).sum(axis=0)) @ model.weights
    expected += stats.norm.logpdf(theta[:, :2], 0, 30).sum(axis=1)
    if ratio_columns:
        expected += stats.norm.logpdf(np.linalg.solve(design, np.log(share[1] / share[0]).T), 0, 30).sum(0)
        centre = [1, 0][:ratio_columns]
        expected += stats.norm.logpdf(theta[:, 4:], centre, 2.5).sum(axis=1)
    assert np.ptp(model.log_density(theta) - expected) < 1e-9
