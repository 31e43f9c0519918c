import numpy as np
import pytest
from scipy import signal, stats

from estimation.bayes.sampler import mixing, sample


def test_draws_follow_a_skewed_density():
    draws = sample(lambda x: 3 * x[:, 0] - np.exp(x[:, 0]), np.array([4.0]), np.random.SeedSequence(0), 1)
    assert stats.kstest(draws.ravel(), stats.loggamma(3).cdf).statistic < 0.025


@pytest.mark.parametrize("memory", [0, 0.5, 0.8])
def test_effective_draws_are_those_of_an_autoregression(memory):
    draws = signal.lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=(4000, 16)), axis=0)
    rhat, effective = mixing(np.exp(draws))
    assert effective == pytest.approx(draws.size * (1 - memory) / (1 + memory), rel=0.08)
    assert rhat == pytest.approx(1, abs=0.005)


def test_rhat_is_an_analysis_of_variance_of_the_normal_scores_of_half_chains():
    draws = np.random.default_rng(0).normal(size=(40, 4)) + np.linspace(0, 2, 40)[:, None]
    scores = stats.norm.ppf((stats.rankdata(draws).reshape(40, 4) - 0.5) / 160)
    ratio = stats.f_oneway(*scores[:20].T, *scores[20:].T).statistic
    assert mixing(draws)[0] == pytest.approx(np.sqrt((19 + ratio) / 20))


def test_a_constant_has_mixed():
    assert mixing(np.ones((10, 4))) == (1, 40)


def test_chains_mix_well_on_a_narrow_ridge_whatever_its_scale():
    precision = np.linalg.inv([[100, 0.99, 0], [0.99, 0.01, 0], [0, 0, 1]])
    draws = sample(lambda x: -((x @ precision) * x).sum(axis=1) / 2, np.zeros(3), np.random.SeedSequence(0), 1)
    assert draws.std(axis=(0, 1)) == pytest.approx([10, 0.1, 1], rel=0.05)
    # Roberts, Gelman and Gilks (1997): at best a step is worth 0.3 / 3 draws here, and a draw is kept every ten steps.
    assert mixing(draws[..., 0])[1] > 0.35 * draws[..., 0].size
