import numpy as np
import pandas as pd
import pytest

from estimation import read
from estimation.registers import Preparation
from estimation.registers.stray_dates import screen

YEAR = np.arange("2023-01-01", "2024-01-01", 4, "datetime64[D]")


def screened(days, **window):
    false, notes = screen("date", days, pd.RangeIndex(len(days)) + 2, Preparation(**window))
    return list(np.flatnonzero(false)), notes


@pytest.mark.parametrize("day", ["1900-01-01", "1899-12-30", "1970-01-01", "9999-12-31", "0001-01-01", "1923-05-05"])
def test_a_placeholder_is_set_aside_with_its_row(day):
    false, (note,) = screened(np.insert(YEAR, 5, day))
    assert (false, note.warning) == ([5], True)
    assert f"{day}, in row 7" in note.message


@pytest.mark.parametrize("day", ["2003-01-15", "2022-01-15", "2032-06-01"])
def test_a_stray_date_is_kept_with_a_warning_until_the_window_is_set(day):
    days = np.insert(YEAR, 5, day)
    false, (note,) = screened(days)
    assert not false
    assert day in note.message
    assert note.remedies[0].patch == {"preparation": {"start": "2023-01-01", "end": "2023-12-31"}}
    assert screened(days, **note.remedies[0].patch["preparation"]) == ([], [])


@pytest.mark.parametrize(
    "days",
    [
        YEAR,
        np.concatenate([YEAR, YEAR + 1500]),
        np.arange("1969-06-01", "1970-06-01", dtype="datetime64[D]"),
        np.arange("1899-06-01", "1900-06-01", dtype="datetime64[D]"),
        np.append(np.repeat(YEAR[0] - 365 * np.arange(1, 5), 30), YEAR[0]),
    ],
    ids=["a year", "two waves", "around 1970", "around 1900", "a census each year"],
)
def test_real_dates_pass(days):
    assert screened(days) == ([], [])


def test_one_false_date_is_found_however_many_records_have_it():
    false, _ = screened(np.append(np.full(30, "1970-01-01", "datetime64[D]"), YEAR))
    assert false == list(range(30))


def test_a_placeholder_for_a_birth_is_no_value():
    born = ["1970-01-01", "1900-01-01", "1985-05-05"]
    assert list(read(pd.DataFrame({"count": [1, 2, 1], "born": born})).covariates["born"].isna()) == [
        False,
        True,
        False,
    ]
