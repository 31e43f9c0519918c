from io import StringIO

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
        ({"count": [1, 2, 3], "percent": [78, 18, 4]}, "maybe-frequencies"),
        ({"g": ["everyone", "of which men"], "f1": [90, 30], "f2": [20, 4]}, "part-rows"),
        ({"v": [1001, 1002, 1003, 1001], "date": ["2024-01-15"] * 4, "contacts": [1, 1, 1, 2]}, "maybe-log"),
        ({"1": [90], "2": [20], "more": [7]}, "unread-column"),
        ({"count": [1, 2, 1], "id": list("aab")}, "repeated-ids"),
    ],
)
def test_doubts_about_the_shape_are_warnings(columns, code):
    assert [note.code for note in read(pd.DataFrame(columns)).notes if note.warning] == [code]


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1,40\n2,44\n3,30\n4,12\n5,4",
        "times,2021,2022\n1,20,20\n2,21,23\n3,16,14\n4,7,5\n5,3,1",
        "row,f1,f2,f3\npeople,90,30,10\nrecords,90,60,30",
        "row,f1,f2,f3\npeople,90,30,10\nso far,90,120,130",
        "trait,has,f1,f2\nany,any,100,30\ndrugs,yes,70,20\ndrugs,no,30,10\nhome,yes,45,12\nhome,no,55,18",
    ],
)
def test_published_tables_count_each_person_once(text):
    assert read(pd.read_csv(StringIO(text))).observed == 130


def test_a_column_has_one_role():
    with pytest.raises(InputError, match="two roles"):
        read(pd.DataFrame({"a": [1, 2]}), count="a", weight="a")


def test_two_readings_that_remain_are_one_question_with_what_each_gives():
    frame = pd.DataFrame({"y": [1] * 30 + [2] * 8 + [3] * 2, "k": [0] * 10 + [1, 1, 1, 1, 2] * 6})
    with pytest.raises(InputError, match=r"“y” .* \(40 people\); or .*“k” .* \(30 people\)") as question:
        read(frame)
    assert [read(frame, **remedy.patch["roles"]).observed for remedy in question.value.remedies] == [40, 30]


def test_ages_are_not_taken_for_counts():
    with pytest.raises(InputError, match="how many times"):
        read(pd.DataFrame({"age": range(20, 60)}))


def test_a_tie_between_dates_is_asked_only_when_a_setting_needs_one():
    days = ["2024-01-15", "2024-01-15", "2024-02-20"]
    frame = pd.DataFrame({"id": list("aab"), "seen": days, "treated": days})
    assert read(frame).roles.date is None
    with pytest.raises(InputError, match="Which column has the date") as question:
        read(frame, same_day="once")
    assert list(read(frame, same_day="once", **question.value.remedies[0].patch["roles"]).counts) == [1, 1]


def test_the_real_data_sets_are_read_with_no_question(shared):
    for path in sorted((shared / "data/populations").glob("*_*.csv"))[::3]:
        roles = read(path).roles
        assert (roles.count, roles.weight) == ("count", "frequency" if "frequency" in path.read_text()[:99] else None)
