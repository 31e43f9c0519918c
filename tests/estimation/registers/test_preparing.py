import pandas as pd
import pytest

from estimation import InputError, read


def notes(register):
    return {note.code: note.message for note in register.notes}


def test_rows_that_hold_nobody_recorded_are_set_aside_and_counted():
    frame = pd.DataFrame(
        {"count": [0, 1, None, 2, 3, 4, 5], "people": [500, 30, 7, None, 0, 2, 3], "days": [1, 2, 3, 4, 5, 6, None]}
    )
    register = read(frame, count="count", weight="people", exposure="days")
    assert (list(register.counts), list(register.weights), list(register.exposure)) == ([1, 4], [30, 2], [2, 6])
    assert register.left_out == 3
    for code, words in {"zero-counts": "500 people", "no-count": "7 people", "no-weight": "row 4."}.items():
        assert words in notes(register)[code]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"exposure": "days"}, "row 2.*not above zero"),
        ({"filters": {"days": {"low": 9}}}, "leave nobody"),
        ({"filters": {"days": {"least": 9}}}, "low and a high"),
        ({"spells": pd.DataFrame({"id": [1]})}, "event log"),
    ],
)
def test_settings_that_do_not_suit_the_table_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        read(pd.DataFrame({"count": [1, 2], "days": [1, 0]}), count="count", **settings)
