import numpy as np
import pandas as pd
import pytest

import estimation
from estimation.smallest_group import rare_levels, smallest_cell
from estimation.terms import parse_terms
from tests.estimation.by_hand import (
    FEW,
)

FRAME = FEW.assign(z=np.arange(len(FEW)) / 2, people=1 + FEW.x)


@pytest.mark.parametrize(
    ("term", "cells"),
    [
        ("GROUP", ["group"]),
        ("group:noise", ["group", "noise"]),
        ("x", ["x"]),
        ("factor(z)", ["z"]),
        ("group:bands(z, 150)", ["group", FRAME.z >= 150]),
        ("group:z", ["group"]),
        ("group:trend()", ["group"]),
    ],
)
def test_the_smallest_cell_is_that_of_a_cross_table(term, cells):
    register = estimation.read(FRAME, count="count", weight="people")
    assert smallest_cell(register, parse_terms(term)[0]) == FRAME.groupby(cells).people.sum().min()


@pytest.mark.parametrize(("term", "people"), [("ward", 2), ("ward:sex", 1), ("sex", 3)])
def test_someone_with_several_spells_counts_once(term, people):
    log = pd.DataFrame({"id": list("abcdefa"), "date": pd.date_range("2024-01-01", periods=7), "sex": list("fffmmmf")})
    days = ["2024-01-01", "2024-01-03", "2024-01-05"] * 3
    spells = pd.DataFrame({"id": list("aaabbcdef"), "from": days, "to": days, "ward": list("xxxxxyyyy")})
    assert smallest_cell(estimation.read(log, spells=spells), parse_terms(term)[0]) == people


def test_a_level_is_rare_under_the_threshold_unless_another_column_has_it_often():
    frame = pd.DataFrame(
        {"count": 1, "people": [9, 10, 3], "home": ["Ash", "Elm", "Oak"], "work": ["Oak", "Oak", "Fir"]}
    )
    assert rare_levels(estimation.read(frame, count="count", weight="people"), 10) == {"Ash", "Fir"}
