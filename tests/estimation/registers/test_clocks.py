import numpy as np
import pandas as pd
import pytest

from estimation import InputError, read

LOG = pd.DataFrame({"id": [*"aabc"], "date": ["2024-01-05", "2024-01-20", "2024-01-10", "2024-01-15"]})


def with_spells(*rows, **settings):
    spells = pd.DataFrame(
        [(who, f"2024-01-{a:02}", f"2024-01-{b:02}") for who, a, b in rows], columns=["id", "from", "to"]
    )
    return read(LOG, spells=spells, start="2024-01-01", end="2024-01-30", **settings)


def days(register):
    return [None if t is None else list(np.round(30 * t)) for t in (register.exposure, register.full_exposure)]


def note(register, code):
    return next(note for note in register.notes if note.code == code)


MIXED = (("a", 5, 9), ("a", 10, 12), ("b", 1, 4), ("b", 13, 17), ("c", 19, 30), ("c", 25, 28))


@pytest.mark.parametrize(("choice", "full"), [("detect", [30, 26, 18]), ("all", [30, 26, 30]), ("none", None)])
def test_a_spell_after_a_record_shortens_one_clock_and_any_other_both(choice, full):
    assert days(with_spells(*MIXED, spells_after_record=choice)) == [[23, 21, 18], full]


def test_the_note_says_how_spells_were_taken_and_its_remedies_change_that():
    taken = note(with_spells(*MIXED), "spells-taken")
    assert "3 start within 3 days of a record" in taken.message
    assert "The other 3" in taken.message
    changed = [days(with_spells(*MIXED, **remedy.patch["preparation"]))[1] for remedy in taken.remedies]
    assert changed == [[30, 26, 30], None]


def test_a_spell_on_the_day_of_its_record_alone_takes_no_time():
    assert days(with_spells(("a", 5, 5))) == [[30, 30, 30], None]


def test_a_selection_of_people_keeps_the_cause_of_their_spells():
    register = with_spells(*MIXED).select(np.array([False, True, False]))
    assert list(register.log.after_record) == [False, True]


def test_a_record_during_a_spell_is_refused_with_its_row():
    with pytest.raises(InputError, match=r"2 records fall in time out of risk.*rows 2 and 4 of the log"):
        with_spells(("a", 6, 20), ("c", 14, 16))


def test_more_records_than_occasions_are_refused_with_their_rows():
    with pytest.raises(InputError, match=r"the 2 occasions allow.*rows 2 and 4"):
        read(pd.DataFrame({"count": [1, 3, 2, 4]}), occasions=2)


def times(real, full):
    frame = pd.DataFrame({"count": [1, 2, 1], "real": real, "full": full})
    return read(frame, count="count", exposure="real", full_exposure="full")


@pytest.mark.parametrize(("real", "full"), [([1, -1, 1], [1, 1, 1]), ([1, 1, 1], [1, -1, 1])])
def test_a_negative_time_is_refused_with_its_row(real, full):
    with pytest.raises(InputError, match="row 2"):
        times(real, full)


def test_a_real_time_over_the_full_time_is_used_as_given_with_a_note():
    register = times([0.5, 1.2, 0.4], [1, 1, 1])
    assert list(register.exposure) == [0.5, 1.2, 0.4]
    assert "row 2" in note(register, "time-over-full").message
    assert not note(register, "time-over-full").warning
    assert "swapped" in note(times([1, 1, 1], [0.5, 1, 0.4]), "time-over-full").message
