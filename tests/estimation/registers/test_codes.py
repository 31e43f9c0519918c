import numpy as np
import pytest

from estimation.registers.codes import _find

AGES = [*range(20, 61, 4)]
OLD = [*range(25, 86, 6)]


@pytest.mark.parametrize(
    ("values", "codes", "found", "sure"),
    [
        (AGES, [999], 1, True),
        (AGES, [998, 999], 2, True),
        (AGES, [500], 0, None),
        (AGES, [99], 1, False),
        (AGES, [77], 0, None),
        (OLD, [99, 99], 0, None),
        (OLD, [99, 99, 99], 3, False),
        ([*OLD, 95], [99, 99, 99], 0, None),
        (AGES[:10], [999], 1, True),
        (AGES[:9], [999], 0, None),
        (AGES, [-9], 1, True),
        (AGES, [-1], 1, False),
        (AGES, [-2], 1, False),
        ([0, 1, 2] * 4, [-1, -2], 0, None),
        ([0, 1, 2] * 4, [-7], 1, True),
        ([-5, 0, 5] * 4, [-9], 0, None),
        ([-5, 0, 5] * 4, [-99], 1, True),
    ],
)
def test_a_code_in_a_covariate_lies_far_from_the_rest(values, codes, found, sure):
    rows, certain = _find(np.array([*values, *codes], float), None)
    assert (rows.sum(), rows[: len(values)].any()) == (found, False)
    assert not found or certain == sure


@pytest.mark.parametrize(
    ("counts", "people", "found", "sure"),
    [
        ([1, 2, 3, 99], 1, True, False),
        ([1, 2, 3, 99], 2, True, True),
        ([1, 2, 3, 999], 1, True, True),
        ([1, 2, 17, 99], 2, True, True),
        ([1, 2, 18, 99], 2, True, False),
        ([1, 2, 33, 99], 2, True, False),
        ([1, 2, 34, 99], 2, False, None),
        ([1, 2, 3, -1], 1, True, True),
        ([1, 2, 999], 2, False, None),
    ],
)
def test_one_person_may_have_been_recorded_99_times(counts, people, found, sure):
    rows, certain = _find(np.array(counts, float), np.array([10.0] * (len(counts) - 1) + [people]))
    assert rows.tolist() == [False] * (len(counts) - 1) + [found]
    assert not found or certain == sure
