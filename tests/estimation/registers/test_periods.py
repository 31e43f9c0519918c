import pandas as pd
import pytest

from estimation import InputError, read, simulate_register
from estimation.registers.periods import by_calendar, by_column, default_unit, period_columns

LOG = simulate_register(3000)


@pytest.mark.parametrize(("every", "frequency"), [("year", "Y"), ("quarter", "Q"), ("month", "M")])
def test_each_period_holds_its_own_records(every, frequency):
    expected = LOG.groupby(pd.to_datetime(LOG.date).dt.to_period(frequency)).id.agg(["nunique", "size"])
    found = [[part.register.observed, part.register.counts.sum()] for part in by_calendar(read(LOG), every)]
    assert found == expected.to_numpy().tolist()


def test_a_period_is_full_if_it_lacks_no_more_than_a_few_days():
    years = by_calendar(read(LOG, start="2004-01-04", end="2006-11-30"), "year")
    assert [(year.label, year.full) for year in years] == [("2004", True), ("2005", True), ("2006", False)]


@pytest.mark.parametrize(
    ("end", "unit"), [("2005-12-31", "year"), ("2005-06-30", "quarter"), ("2004-04-30", "month"), ("2004-01-20", None)]
)
def test_the_default_is_the_longest_period_of_which_there_are_two(end, unit):
    assert default_unit(read(LOG, start="2004-01-01", end=end)) == unit


@pytest.mark.parametrize(
    "labels", [["Q4 2023", "Q1 2024"], ["March", "April"], ["wave 9", "wave 10"], ["Dec 2023", "Feb 2024"]]
)
def test_a_column_is_put_in_the_order_of_time(labels):
    table = pd.DataFrame({"when": labels[::-1], "count": [1, 2]})
    assert [part.label for part in by_column(read(table), "when")] == labels


def test_a_year_of_birth_is_no_period():
    table = pd.DataFrame(
        {"count": [1, 2], "birth_year": [1990, 1991], "season": ["2022/23", "2023/24"], "sex": [*"fm"]}
    )
    assert period_columns(read(table)) == ["season"]


def test_counts_without_dates_have_no_calendar():
    with pytest.raises(InputError, match="a date for each record"):
        by_calendar(read(pd.DataFrame({"count": [1, 2]})), "year")


def test_a_column_keeps_clocks_occasions_and_the_pooled_top():
    table = pd.DataFrame({"year": [2023, 2024] * 2, "count": ["1", "2", "3+", "3+"], "t": [1, 2, 3, 4], "T": 5})
    table = table.rename(columns={"T": "whole"})
    later = by_column(read(table, count="count", exposure="t", full_exposure="whole", occasions=6), "year")[1].register
    assert (list(later.exposure), list(later.full_exposure), later.occasions, later.pooled_from) == (
        [2, 4],
        [5, 5],
        6,
        3,
    )


def test_each_year_has_the_clocks_of_its_own_window():
    log = pd.DataFrame(
        {"id": [*"aabbc"], "date": ["2021-12-01", "2022-06-01", "2021-03-01", "2022-05-01", "2022-07-01"]}
    )
    spells = pd.DataFrame({"id": [*"ab"], "from": ["2021-12-02", "2022-05-02"], "to": ["2022-01-31", "2022-05-11"]})
    years = by_calendar(read(log, spells=spells, start="2021-01-01", end="2022-12-31", occasions=24), "year")
    days_lost = [
        [list((365 - 365 * t).round()) for t in (y.register.exposure, y.register.full_exposure)] for y in years
    ]
    assert days_lost == [[[30, 0], [0, 0]], [[31, 10, 0], [31, 0, 0]]]
    assert [year.register.occasions for year in years] == [12, 12]
