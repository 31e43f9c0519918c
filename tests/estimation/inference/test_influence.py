import numpy as np
import pytest

from estimation import fit
from estimation.inference.influence import leave_out, likely_changes
from tests.estimation.by_hand import (
    DUTCH,
)


def geometric_size(people, records):
    return people * records / (records - people)


def test_leaving_one_out_equals_the_closed_form():
    result, counts = fit(DUTCH, "geometric"), np.arange(1, 7)
    exact = geometric_size(1879, 2185 - counts)
    sizes, theta = leave_out(result.solution, np.arange(6))
    assert sizes == pytest.approx(exact)
    assert np.exp(theta[:, 0]) == pytest.approx((2185 - counts) / 1879 - 1)
    assert likely_changes(result.solution) == pytest.approx(exact - geometric_size(1880, 2185), rel=0.03)
