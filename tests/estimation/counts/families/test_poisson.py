import numpy as np
import pytest
from scipy import stats

from estimation.counts.families.poisson import Poisson
from estimation.counts.jet import Jet


def test_probabilities_equal_scipys_even_at_tiny_rates():
    rate = np.array([[1e-9, 1e-3, 0.01, 0.5, 20]])
    family = Poisson(Jet(np.log(rate)))
    assert family.log_f(3).value == pytest.approx(stats.poisson.logpmf(3, rate))
    assert family.seen.value == pytest.approx(stats.poisson.logsf(0, rate))
    assert stats.poisson.var(rate) == pytest.approx(rate + family.dispersion * rate**2)
    with np.errstate(all="ignore"):
        assert family.repeated.value == pytest.approx(stats.poisson.logsf(1, rate), rel=1e-9)
