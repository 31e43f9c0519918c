import numpy as np
import pandas as pd
import pytest

from estimation import InputError, read
from estimation.registers import Table

COUNTS = [1, 2, 1, 3, 1, 1, 2, 1] * 5


def subtotalled(grand=True, slip=0):
    rows = []
    for who, count in enumerate(COUNTS):
        rows += [(f"P{who}", f"2023-0{month + 1}-{who % 28 + 1:02}") for month in range(count)]
        rows.append((f"P{who} Count", str(count + (slip if who == 9 else 0))))
    if grand:
        rows.append(("Grand Count", str(sum(COUNTS))))
    return Table.from_frame(pd.DataFrame(rows, columns=["id", "date"]))


@pytest.mark.parametrize("table", [subtotalled(), subtotalled(grand=False), subtotalled().pseudonymised(b"key")])
def test_subtotals_in_a_log_are_set_aside(table):
    register = read(table)
    assert register.counts.tolist() == COUNTS
    assert "sum-rows" in [note.code for note in register.notes]


def test_a_number_that_is_no_subtotal_is_refused():
    with pytest.raises(InputError, match="is not a date"):
        read(subtotalled(slip=1))


def test_counts_by_quarter_can_be_added_up():
    quarters = np.random.default_rng(1).multinomial(COUNTS, [0.25] * 4)
    frame = pd.DataFrame(quarters, columns=["Q1", "Q2", "Q3", "Q4"]).assign(id=range(100, 140))
    with pytest.raises(InputError) as question:
        read(frame)
    assert question.value.remedies[0].label == "Capture histories (40 people)"
    register = read(frame, shape="histories")
    assert (register.counts.tolist(), register.occasions) == (COUNTS, None)
    assert read(frame, count="Q1").observed == np.count_nonzero(quarters[:, 0])


def test_histories_with_spaces():
    register = read(pd.DataFrame({"id": range(100, 140), "ch": ["0 1 0", "1 0 1", "1 0 0", "1 1 1"] * 10}))
    assert (register.counts.tolist(), register.occasions) == ([1, 2, 1, 3] * 10, 3)
