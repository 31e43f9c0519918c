import numpy as np
import pytest
from scipy import stats

from estimation import fit
from tests.estimation.by_hand import (
    DUTCH,
    table,
)


def test_the_dutch_mixture():
    mixture = fit(DUTCH, "poisson-mixture")
    assert (mixture.loglik, mixture.estimate) == (pytest.approx(-872.23, abs=0.01), pytest.approx(13400, rel=0.02))


def test_exact_frequencies_give_back_their_classes():
    counts = np.arange(1, 25)
    expected = 1e6 * (0.8 * stats.poisson.pmf(counts, 0.5) + 0.2 * stats.poisson.pmf(counts, 4))
    result = fit(table(*expected.round()), "poisson-mixture")
    assert [result.estimate, *result.coefficients.ratio] == pytest.approx([1e6, 0.5, 8, 0.25], rel=1e-3)
