import numpy as np
import pandas as pd
import pytest

from estimation import InputError, read


@pytest.mark.parametrize(
    ("columns", "shape"),
    [
        ({"arrests": [1, 1, 1, 2]}, "people"),
        ({"times": [1, 2], "frequency": [3, 1]}, "frequencies"),
        ({"f1": [3], "f2": [1], "total": [4]}, "wide"),
        ({"client_id": list("abcdd")}, "events"),
    ],
)
def test_four_shapes_hold_the_same_people(columns, shape):
    register = read(pd.DataFrame(columns))
    assert (register.roles.shape, list(np.bincount(register.counts, register.weights))) == (shape, [0, 3, 1])
    assert not any(note.warning for note in register.notes)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"f1": [3], "f2": [1], "total": [5]}, "wrong-total"),
        ({"count": [1, 2, 1], "id": list("aab")}, "repeated-ids"),
    ],
)
def test_doubts_about_the_shape_are_warnings(columns, code):
    assert [note.code for note in read(pd.DataFrame(columns)).notes if note.warning] == [code]


def test_a_column_has_one_role():
    with pytest.raises(InputError, match="two roles"):
        read(pd.DataFrame({"a": [1, 2]}), count="a", weight="a")
