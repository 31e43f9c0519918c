import pandas as pd
import pytest

from estimation import read

PEOPLE = pd.DataFrame({"count": [1, 1, 2, 1, 3, 1] * 5, "time_risk": [0.5, 1, 0.9, 0.2, 1, 0.7] * 5})


def questions(frame=PEOPLE, **settings):
    return {note.code: note for note in read(frame, count="count", **settings).notes if note.warning}


def test_an_unused_time_at_risk_is_asked_about_until_the_user_answers():
    yes, no = (remedy.patch["roles"] for remedy in questions()["maybe-exposure"].remedies)
    assert list(questions(**yes)) == ["one-clock"]
    assert questions(**no) == {}


@pytest.mark.parametrize("frame", [PEOPLE.rename(columns={"time_risk": "score"}), PEOPLE.replace(0.2, 0)])
def test_a_column_that_cannot_be_a_time_at_risk_raises_no_question(frame):
    assert questions(frame) == {}


def test_only_a_column_that_is_a_little_longer_is_offered_as_the_second_clock():
    frame = PEOPLE.assign(full=[1, 1, 1.1, 1, 1, 1.2] * 5, shorter=PEOPLE.time_risk / 2, age=range(20, 50))
    offered = questions(frame, exposure="time_risk")["one-clock"].remedies
    assert [remedy.patch["roles"]["full_exposure"] for remedy in offered] == ["full", ""]
    assert questions(frame, exposure="time_risk", full_exposure="") == {}
