import numpy as np
import pandas as pd
import pytest

from estimation import read
from estimation.registers.totals import percentages, summing

A, B, C = [60, 25, 9], [41, 13, 4], [33, 8, 5]
AB = [101, 38, 13]


def wide(**groups):
    return read(pd.DataFrame([[name, *row] for name, row in groups.items()], columns=["group", "f1", "f2", "f3"]))


@pytest.mark.parametrize(
    ("amounts", "totals"),
    [
        ([4, 6, 10], [2]),
        ([4, 5, 9], []),
        ([10, 4, 6], [0]),
        ([4, 6, 11], []),
        ([4, 6, 10, 3], []),
        ([4, 7, 11, 2, 3, 5], [2, 5]),
        ([4, 7, 11, 2, 3, 5, 16], [2, 5, 6]),
        ([7, 7, 9, 9], []),
    ],
)
def test_totals_add_up_and_cover_every_row(amounts, totals):
    assert np.flatnonzero(summing(np.array(amounts, float), np.ones(len(amounts), bool))).tolist() == totals


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ([[300, 150, 50], [60, 30, 10]], [1]),
        ([[300, 150, 50], [0.6, 0.3, 0.1]], [1]),
        ([[300, 150, 50], [61, 29, 10]], []),
        ([[300, 150, 50], [0.61, 0.29, 0.1]], []),
        ([[200, 200, 200], [33, 33, 33]], [1]),
        ([[300, 0, 0], [100, 0, 0]], []),
        ([[300, 150, 50], [60, 30, 10], [160, 30, 10], [80, 15, 5]], [1, 3]),
        ([[300, 50, 50], [100, 100, 0], [100, 100, 0], [100, 50, 50], [60, 30, 10]], [4]),
        ([[300, 150, 50], [60, 30, 10], [400, 9, 1], [500, 9, 1], [600, 9, 1]], []),
    ],
)
def test_percentages_match_a_row_or_the_total_to_rounding(rows, found):
    assert np.flatnonzero(percentages(np.array(rows, float))).tolist() == found


@pytest.mark.parametrize(
    ("groups", "code"),
    [
        ({"north": A, "south": B, "land": AB}, "sum-rows"),
        ({"north": A, "land": AB, "south": B}, "sum-rows"),
        ({"north": A, "south": B, "Total": [105, 38, 13]}, "sum-rows"),
        ({"north": A, "south": B, "Total": [115, 38, 13]}, None),
        ({"north": A, "south": B, "land": [102, 38, 13]}, None),
        ({"north": A, "south": B, "east": C}, None),
        ({"north": A, "south": [60, 50, 27]}, "restated-rows"),
        ({"north": A, "south": [60, 85, 94]}, "restated-rows"),
        ({"men": A, "women": B, "young": C, "old": [68, 30, 8]}, "margins"),
        ({"men": A, "women": B, "young": C, "old": [68, 31, 7]}, None),
    ],
)
def test_rows_that_follow_from_others_are_set_aside(groups, code):
    codes = {note.code for note in wide(**groups).notes} & {"sum-rows", "restated-rows", "margins", "percent-rows"}
    assert codes == ({code} if code else set())
