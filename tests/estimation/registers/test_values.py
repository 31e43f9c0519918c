import numpy as np
import pandas as pd
import pytest

from estimation.registers import values


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ("1,279", 1279, 1.279),
        ("1.234,5", np.nan, 1234.5),
        ("1 234.5", 1234.5, np.nan),
        ("−2e3", -2000, -2000),
        ("0,125", np.nan, 0.125),
        ("1e999", np.nan, np.nan),
        ("12 kg", np.nan, np.nan),
    ],
)
def test_numbers(text, with_point, with_comma):
    found = [values.numbers(pd.Index([text]), mark)[0] for mark in ".,"]
    assert found == pytest.approx([with_point, with_comma], nan_ok=True)


@pytest.mark.parametrize(
    ("pattern", "order"),
    [
        ("%d/%m/%Y", 0),
        ("%m/%d/%Y %I:%M %p", 1),
        ("%d-%m-%y", 0),
        ("%Y-%m-%dT%H:%M:%SZ", 1),
        ("%Y%m%d", 0),
        ("%A, %B %d, %Y", 0),
        ("%d %b %Y", 1),
        ("%d%b%Y", 1),
    ],
)
def test_dates_read_back_as_they_were_written(pattern, order):
    days = pd.date_range("1990-01-01", "2024-12-31", freq="97D")
    assert (values.dates(days.strftime(pattern), bare_numbers=True)[order] == days).all()


@pytest.mark.parametrize(
    ("text", "bare_numbers", "day"),
    [
        ("45292", True, "2024-01-01"),
        ("45292,75", True, "2024-01-01"),
        ("45292", False, "NaT"),
        ("3 mrt 2024", False, "2024-03-03"),
        ("30/02/2024", False, "NaT"),
    ],
)
def test_excels_day_numbers_other_languages_and_impossible_dates(text, bare_numbers, day):
    assert [str(reading[0]) for reading in values.dates(pd.Index([text]), bare_numbers)] == [day, day]
