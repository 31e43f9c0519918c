import numpy as np
import pytest

from estimation.registers.incidents import _crowded, _most_by_chance, repeats


def test_repeats_are_the_later_rows_among_those_kept():
    keep, ids, day = np.array([0, 1, 1, 1, 1], bool), np.array([0, 0, 0, 0, 1]), np.array([0, 0, 0, 1, 0])
    assert np.flatnonzero(repeats(keep, ids, day)).tolist() == [2]
    assert np.flatnonzero(_crowded(keep, ids, day)).tolist() == [1, 2]


def test_records_that_share_a_day_by_chance():
    """Two of the six pairs of records share a day, so each of two people with two records has a chance of a third."""
    ids = np.array([0, 0, 1, 1])
    assert _most_by_chance(ids, np.array([0, 1, 0, 1])) == pytest.approx(2 / 3 + 2 * (2 / 3) ** 0.5)
    assert _most_by_chance(ids, np.zeros(4, int)) == 0
