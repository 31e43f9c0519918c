from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from estimation.registers import Table, evidence


def profile(values, name="x"):
    table = Table.from_frame(pd.DataFrame({name: values}))
    return evidence.Profile(SimpleNamespace(frame=table.frame, kind=lambda name: "text"), name)


def plain(found):
    return None if found is None else list(found)


@pytest.mark.parametrize(
    ("fact", "values", "expected"),
    [
        ("numbers", ["1", "4+", "12%", "1.279"], [1, 4, 12, 1279]),
        ("numbers", ["once", "twice"], [1, 2]),
        ("numbers", ["1", "2", "3", "a", "b"], None),
        ("whole", ["1", "2", "a"], [1, 2, 0]),
        ("whole", [1, 2, 3, 4, -1], [1, 2, 3, 4, 0]),
        ("whole", [1, 2, 3, 0.5], None),
        ("whole", [0, 0], None),
        ("people", [4, 0.5], [4, 0.5]),
        ("people", [4, 0.5, 0.5], None),
        ("codes", [7, 5, 7, 9], [1, 0, 1, 2]),
        ("sizes", ["a", "", "a", "b"], [2, 1]),
        ("ticks", [0, 1, np.nan], [False, True, False]),
        ("ticks", [0, 1, 2], None),
        ("ticks", ["Yes", "no", ""], [True, False, False]),
        ("ticks", ["yes", "maybe"], None),
        ("histories", [1, 10, 110], ["001", "010", "110"]),
        ("histories", [1, 10], None),
        ("histories", ["01", "10", "12"], None),
    ],
)
def test_facts_of_a_column(fact, values, expected):
    assert plain(getattr(profile(values), fact)) == expected


@pytest.mark.parametrize(("text", "once"), [("a_b_", True), ("_ab_", False), ("a_a_", False), ("abcdefghi_", False)])
def test_values_that_head_blocks(text, once):
    assert profile([letter.strip("_") for letter in text]).written_once == once


@pytest.mark.parametrize(
    ("people", "falls"),
    [
        ((13, 10, 1), True),
        ((12, 10, 1), False),
        ((16, 10, 10), True),
        ((15, 10, 10), False),
        ((50, 7, 10), True),
        ((50, 6, 10), False),
        ((50, 1, 0), True),
        ((50, 0, 0), False),
    ],
)
def test_counts_fall_off_from_one(people, falls):
    assert evidence.falls(np.array(people)) == falls


def test_people_by_count():
    assert evidence.by_count(np.array([0, 1, 3, 4, 9]), np.array([9, 5, 3, 2, 1])).tolist() == [5, 0, 3, 3]


@pytest.mark.parametrize(("rows", "first", "thin"), [(12, 1, True), (13, 10, False), (13, 11, True)])
def test_a_long_table_needs_a_thin_tail(rows, first, thin):
    assert evidence.tail_is_thin(np.arange(1, rows + 1), np.array([1, first] + [2] * (rows - 2))) == thin


@pytest.mark.parametrize(("people", "movers", "stays"), [(20, 2, True), (20, 3, False), (13, 0, True), (12, 0, False)])
def test_a_trait_stays_with_nine_in_ten(people, movers, stays):
    who = np.repeat(np.arange(people), 2)
    trait = who % 3
    trait[: 2 * movers : 2] = 5
    assert evidence.stays_with(profile(trait), profile(who)) == stays
    assert not evidence.stays_with(profile(who // (people - 2)), profile(who))


@pytest.mark.parametrize(("people", "thin"), [([3, 9, 20, 4], True), ([3, 8, 20, 4], False), ([3, 9.5, 20, 4], False)])
def test_the_highest_count_is_rare(people, thin):
    assert evidence.thins_out(np.arange(1, 5), profile(people)) == thin


def test_records_shares_and_totals_are_derived():
    columns = {"men": [120, 60, 20], "women": [31, 9, 2], "all": [151, 69, 22], "n": [120, 120, 60], "%": [60, 30, 10]}
    kept = evidence.without_derived([profile(values, name) for name, values in columns.items()], np.arange(1, 4))
    assert [column.name for column in kept] == ["men", "women"]
