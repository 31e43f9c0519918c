import numpy as np
import pytest
from scipy import stats

from estimation import fit
from estimation.counts.families.geometric import Geometric
from estimation.counts.jet import Jet
from tests.estimation.by_hand import (
    DUTCH,
)


def test_probabilities_equal_scipys():
    rate = np.array([[1e-3, 0.5, 20]])
    family, theirs = Geometric(Jet(np.log(rate))), stats.geom(1 / (1 + rate), loc=-1)
    assert family.log_f(3).value == pytest.approx(theirs.logpmf(3))
    assert family.seen.value == pytest.approx(theirs.logsf(0))
    assert family.repeated.value == pytest.approx(theirs.logsf(1))
    assert family.at_least(4).value == pytest.approx(theirs.logsf(3))
    assert theirs.var() == pytest.approx(rate + family.dispersion * rate**2)


def test_direct_draws_are_geometric():
    counts = Geometric(Jet(np.log([[9, 1.5]]))).draw_seen(np.ones(20_000, int), np.random.default_rng(0))
    assert np.bincount(counts)[:4] / 20_000 == pytest.approx(stats.geom.pmf(range(4), 1 / 2.5), abs=0.014)


def test_the_size_has_a_closed_form():
    records = DUTCH["count"] @ DUTCH.frequency
    assert fit(DUTCH, "geometric").estimate == pytest.approx(1880 * records / (records - 1880))
