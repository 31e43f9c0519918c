import numpy as np
import pytest

import estimation
from estimation.smallest_group import smallest_cell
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
