import math

import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from estimation.counts import jet


@pytest.mark.parametrize(
    ("ours", "plain"),
    [
        (lambda a, b: jet.exp(a * 2.0 - b) + 1, lambda a, b: np.exp(2 * a - b) + 1),
        (lambda a, b: jet.log(jet.exp(a) + jet.exp(b)) - 1, lambda a, b: np.logaddexp(a, b) - 1),
        (lambda a, b: jet.softplus(a) - jet.softplus(a + b), lambda a, b: np.logaddexp(0, a) - np.logaddexp(0, a + b)),
        (lambda a, b: jet.complement(-jet.exp(a + b)), lambda a, b: np.log(1 - np.exp(-np.exp(a + b)))),
        (jet.log_sum, np.logaddexp),
    ],
)
@pytest.mark.parametrize("point", [(0.3, -0.8), (-1.2, 1.5)])
def test_values_and_derivatives_match_numerical_ones(ours, plain, point):
    point = np.array(point)
    found = ours(jet.Jet(point[0], {0: 1.0}), jet.Jet(point[1], {1: 1.0}))
    assert found.value == pytest.approx(plain(*point))
    assert [found.first[0], found.first[1]] == pytest.approx(approx_fprime(point, lambda at: plain(*at), centered=True))
    second = [found.second[pair] for pair in ((0, 0), (0, 1), (1, 1))]
    assert second == pytest.approx(approx_hess(point, lambda at: plain(*at))[np.triu_indices(2)], abs=1e-5)


def test_extreme_values_neither_overflow_nor_cancel():
    assert jet.softplus(jet.Jet(np.array([-800.0, 800.0]))).value == pytest.approx([0, 800])
    assert jet.complement(jet.Jet(-1e-30)).value == pytest.approx(math.log(1e-30))
