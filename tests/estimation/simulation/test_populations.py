import numpy as np
import pytest
from scipy import stats

from estimation.simulation.populations import KINDS, draw_population


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_spread_as_its_name_says(kind):
    rng = np.random.default_rng(0)
    drawn = [draw_population(kind, rng) for _ in range(20)]
    assert all(100 <= len(counts) <= 100_000 for counts in drawn)
    spread = np.median([counts.var() / counts.mean() for counts in drawn])
    low, high = {"equal": (0.97, 1.03), "few occasions": (0.5, 0.97)}.get(kind, (1.03, 5))
    assert low < spread < high


class AtAnEnd(np.random.Generator):
    """Gives each setting in turn the low (0) or the high (1) end of its range."""

    def __init__(self, *ends):
        super().__init__(np.random.PCG64(0))
        self.ends = iter(ends)

    def uniform(self, low, high):
        return (low, high)[next(self.ends)]

    def integers(self, low, high):
        return (low, high - 1)[next(self.ends)]


COUNTS = np.arange(4)


def gamma(mean, dispersion, stopped=0):
    f = stats.nbinom.pmf(COUNTS, 1 / dispersion, 1 / (1 + mean * dispersion))
    return [f[0], f[1] + stopped * (1 - f[0] - f[1]), *(1 - stopped) * f[2:]]


def mixed(mean, rates, shares):
    return stats.poisson.pmf(COUNTS[:, None], mean * np.divide(rates, np.dot(rates, shares))) @ shares


def lognormal(mean, sigma):
    z = np.linspace(-7, 7, 141)
    return mixed(mean, np.exp(sigma * z), 0.1 * stats.norm.pdf(z))


@pytest.mark.parametrize(
    ("kind", "ends", "truth"),
    [
        ("equal", [0], stats.poisson.pmf(COUNTS, 0.2)),
        ("gamma", [1, 0], gamma(3, 0.05)),
        ("gamma", [1, 1], gamma(3, 2.5)),
        ("log-normal", [1, 0], lognormal(3, 0.3)),
        ("log-normal", [1, 1], lognormal(3, 1.3)),
        ("two-class", [1, 0, 1], mixed(3, [1, 8], [0.9, 0.1])),
        ("two-class", [1, 1, 0], mixed(3, [1, 2], [0.5, 0.5])),
        ("one-inflated", [1, 1, 0], gamma(3, 1, 0.1)),
        ("one-inflated", [1, 0, 1], gamma(3, 0.05, 0.6)),
        ("few occasions", [1, 0], stats.binom.pmf(COUNTS, 4, 3 / 4)),
        ("few occasions", [1, 1], stats.binom.pmf(COUNTS, 19, 3 / 19)),
    ],
)
def test_the_extremes_of_each_kind_have_their_distributions(kind, ends, truth):
    counts = draw_population(kind, AtAnEnd(1, *ends))
    assert np.bincount(counts)[:4] / 100_000 == pytest.approx(truth, abs=0.005)


def test_the_smallest_population_has_a_hundred_people():
    assert len(draw_population("equal", AtAnEnd(0, 0))) == 100
