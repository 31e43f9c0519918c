import pandas as pd
import pytest

from estimation import InputError, read


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("two", "not a number"),
        ("1.5", "not a whole number"),
        ("-1", "not a whole number"),
        ("1000001", "too large"),
    ],
)
def test_a_bad_count_is_named_with_its_row(cell, cause):
    with pytest.raises(InputError, match=f"row 2.*{cause}"):
        read(pd.DataFrame({"count": ["1", cell, "2"]}))


def test_a_pooled_top_is_read_as_its_least_when_asked():
    assert list(read(pd.DataFrame({"count": ["1", "6+"]}), pooled_top=True).counts) == [1, 6]


@pytest.mark.parametrize("text", ["1,279", "1.279", "1 279"])
def test_people_come_in_whole_numbers(text):
    assert read(pd.DataFrame({"count": [1, 2], "people": [text, "21"]})).observed == 1300


@pytest.mark.parametrize(
    ("dates", "day_first", "start"),
    [
        (["01/02/2024", "13/03/2024"], None, "2024-02-01"),
        (["01/02/2024", "03/13/2024"], None, "2024-01-02"),
        (["01/02/2024", "03/04/2024"], True, "2024-02-01"),
        (["01/02/2024", "03/04/2024"], False, "2024-01-02"),
    ],
)
def test_the_order_of_day_and_month_comes_from_the_column_or_the_user(dates, day_first, start):
    assert str(read(pd.DataFrame({"id": "a", "date": dates}), day_first=day_first).log.start) == start


def test_dates_that_fit_both_orders_are_asked_about():
    with pytest.raises(InputError, match="day or the month first"):
        read(pd.DataFrame({"id": "a", "date": ["01/02/2024", "03/04/2024"]}))


def test_identifiers_ignore_case_and_spaces_but_not_zeros():
    assert sorted(read(pd.DataFrame({"id": ["ab", " AB", "07", "7", "NULL"]}), id="id").counts) == [1, 1, 2]


def test_a_stray_word_among_many_numbers_is_a_fault_and_among_few_a_level():
    def column(numbers):
        return read(pd.DataFrame({"count": 1, "size": [*map(str, range(numbers)), "big"]}), count="count").column(
            "size"
        )

    assert column(11).iloc[-1] == "big"
    with pytest.raises(InputError, match=r"row 13.*not a number"):
        column(12)
