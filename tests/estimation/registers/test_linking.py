import pandas as pd
import pytest

from estimation import read

ORDINARY = [f"P{number}" for number in (*range(1000, 1060), *range(1000, 1015), *range(1000, 1004), 1000)]
"""Sixty people. The busiest has four records."""


def log(ids, checks=None, **columns):
    frame = pd.DataFrame({"id": ids, "date": pd.date_range("2024-01-01", periods=len(ids)), **columns})
    register = read(frame, id="id", date="date", checks=checks)
    return register, {note.code: note for note in register.notes}


@pytest.mark.parametrize(("records", "doubted"), [(9, False), (10, True)])
def test_an_identifier_is_doubted_once_it_stands_out(records, doubted):
    register, notes = log(ORDINARY + ["P2000"] * records)
    assert (register.observed, "placeholder-ids" in notes) == (61, doubted)


def test_the_doubt_gives_the_row_and_the_numbers_and_either_answer_settles_it():
    ids = ORDINARY + ["P2000"] * 30
    note = log(ids)[1]["placeholder-ids"]
    assert note.warning
    assert "“P2000” in row 81 has 30 records, where the next has 4." in note.message
    assert "would raise the estimate" in note.message
    for answer, people in (("mend", 60), ("accept", 61)):
        register, notes = log(ids, {"placeholder-ids": answer})
        assert (register.observed, notes["placeholder-ids"].warning) == (people, False)


def test_two_placeholders_are_found_together():
    note = log(ORDINARY + ["P2000"] * 30 + ["P3000"] * 20)[1]["placeholder-ids"]
    assert "with 1 other, has 50 records, where the next has 4." in note.message


@pytest.mark.parametrize(("records", "people", "check"), [(5, 60, "filler-ids"), (4, 61, "placeholder-ids")])
def test_a_filler_is_set_aside_only_if_it_has_more_records_than_anyone(records, people, check):
    register, notes = log(ORDINARY + ["999999"] * records)
    assert (register.observed, check in notes) == (people, True)


def test_a_word_among_codes_is_doubted_if_it_recurs():
    assert log([*ORDINARY, "Walk in", "Walk in"])[1]["placeholder-ids"].warning
    assert "placeholder-ids" not in log([*ORDINARY, "Walk in"])[1]


def test_case_and_a_decimal_zero_are_mended_with_a_note():
    register, notes = log([*ORDINARY, "p1059", "77", "77.0"])
    assert (register.observed, "ids-merged" in notes) == (61, True)
    assert "ids-merged" not in log(ORDINARY)[1]


def test_leading_zeros_stay_apart_until_the_user_joins_them():
    ids = [*ORDINARY, "007", "7", "008", "8"]
    register, notes = log(ids)
    assert (register.observed, notes["id-spellings"].warning) == (64, True)
    assert notes["id-spellings"].message.startswith("4 identifiers")
    assert "“007” and “7”, rows 81 and 82" in notes["id-spellings"].message
    assert log(ids, {"id-spellings": "mend"})[0].observed == 62


def test_namesakes_are_told_apart_by_their_date_of_birth():
    born = ["1980-01-13", "1990-01-13", "1980-01-13", "1970-01-13"]
    frame = pd.DataFrame({"name": ["A", "A", "A", "B"], "birth_date": born})
    apart = read(frame, id="name", date="")
    assert sorted(apart.counts) == [1, 1, 2]
    assert "a difference of 1 person" in " ".join(note.message for note in apart.notes)
    assert sorted(read(frame, id="name", date="", checks={"namesakes": "accept"}).counts) == [1, 3]
