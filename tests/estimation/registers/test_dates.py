import pandas as pd
import pytest

from estimation import InputError
from estimation.registers import Preparation, Table
from estimation.registers.column_types import Cells

DAYS = pd.date_range("2023-01-02", "2023-12-30", freq="5D")


def read(texts, name="date", **settings):
    """The days, and the notes by their codes."""
    cells = Cells(Table.from_frame(pd.DataFrame({name: texts})), Preparation(**settings))
    days, _ = cells.record_dates(name, cells.frame.index > 0)
    return pd.DatetimeIndex(days), {note.code: note for note in cells.notes}


@pytest.mark.parametrize("pattern", ["%y-%m-%d", "%y/%m/%d", "%y%m%d", "%d%m%y", "%d%m%Y", "%d-%m-%y", "%m/%d/%y"])
def test_the_order_that_keeps_the_dates_together_is_taken(pattern):
    assert list(read(DAYS.strftime(pattern))[0]) == list(DAYS)


@pytest.mark.parametrize("texts", [["21-03-15", "22-04-17", "23-05-19"], ["21-03-15", "21-03-19", "21-03-23"]])
def test_a_year_that_may_come_first_is_asked_about(texts):
    with pytest.raises(InputError, match="or the year first") as asked:
        read(texts)
    years = [read(texts, **asked.value.remedies[place].patch["preparation"])[0][0].year for place in (0, 2)]
    assert years == [2015, 2021]


@pytest.mark.parametrize(("origin", "doubt"), [("1899-12-30", False), ("1960-01-01", True), ("1970-01-01", True)])
def test_day_numbers_are_settled_by_the_window_or_warned_of(origin, doubt):
    numbers = (DAYS - pd.Timestamp(origin)).days
    days, notes = read(numbers, start="2023-01-01", end="2023-12-31")
    assert list(days) == list(DAYS)
    assert not any(note.warning for note in notes.values())
    assert any(note.warning for note in read(numbers)[1].values()) == doubt


@pytest.mark.parametrize(("origin", "per_day"), [(-141_428, 86_400), (-3653, 86_400), (-3653, 86_400_000), (0, 86_400)])
def test_seconds_from_spss_sas_stata_and_unix(origin, per_day):
    numbers = ((DAYS - pd.Timestamp("1970-01-01")).days - origin) * per_day + per_day // 2
    assert list(read(numbers, start="2023-01-01", end="2023-12-31")[0]) == list(DAYS)


def test_the_origin_can_be_chosen_and_births_count_as_in_excel():
    assert read([19358], dates="stata")[0][0] == pd.Timestamp("2012-12-31")
    assert read([19358], "birth_date")[0][0] == pd.Timestamp("1952-12-30")
    assert read(["45292,75"])[0][0] == pd.Timestamp("2024-01-01")


@pytest.mark.parametrize("left", ["%m/%d/%Y", "%d/%m/%Y"])
def test_dates_that_excel_half_converted_are_swapped_back(left):
    texts = [day.strftime(left if day.day > 12 else "%Y-%d-%m") for day in DAYS]
    days, notes = read(texts)
    assert list(days) == list(DAYS)
    assert read(texts, **notes["dates-swapped"].remedies[0].patch["preparation"])[0][0] == pd.Timestamp("2023-02-01")


def test_two_spellings_of_right_dates_are_not_swapped():
    texts = [day.strftime("%m/%d/%Y" if place % 2 else "%Y-%m-%d") for place, day in enumerate(DAYS)]
    assert list(read(texts)[0]) == list(DAYS)


def test_too_few_dates_to_be_sure_of_a_swap_are_a_warning():
    days, notes = read(["2023-02-01", "01/14/2023"])
    assert (days[0].month, notes["dates-maybe-swapped"].warning) == (2, True)


def test_many_timestamps_keep_their_days():
    moments = pd.date_range("2023-01-01", periods=400, freq="17h")
    assert list(read(["", *moments.strftime("%d/%m/%Y %H:%M")])[0][1:]) == list(moments.normalize())


@pytest.mark.parametrize("setting", ["year-first", "stata", "swapped"])
def test_a_setting_that_changes_nothing_says_so(setting):
    assert "dates-setting-unused" in read(DAYS.strftime("%Y-%m-%d"), dates=setting)[1]
    assert "dates-setting-unused" not in read([23012], dates="stata")[1]


def test_a_date_of_zeros_is_no_date():
    assert list(read(["2023-02-01", "0000-00-00", "00.00.0000"])[0].isna()) == [False, True, True]
