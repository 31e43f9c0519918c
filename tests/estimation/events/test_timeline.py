import numpy as np
import pandas as pd
import pytest

from estimation import InputError, fit, read
from estimation.events.timeline import birthdays, timeline
from estimation.terms import parse_terms
from tests.estimation.events.person_days import AGE, AT_RISK, AWAY, EVENTS, REGISTER

LOG = pd.DataFrame({"id": ["a", "a", "b"], "date": ["2024-01-01", "2024-01-20", "2024-01-31"]})


def cut(register, terms):
    return timeline(register, register.log, [factor for term in parse_terms(terms) for factor in term.factors])


def test_the_spells_tile_the_days_at_risk_with_each_days_values():
    spells, found = cut(REGISTER, "away + age_bands(born, 18)"), np.zeros((3, *EVENTS.shape))
    (bands,) = spells.bands.values()
    for person, first, last, away, band in zip(
        spells.person, spells.first, spells.last, spells.frame.away, bands, strict=True
    ):
        found[:, person, first : last + 1] += [[1], [away], [band]]
    assert (found == np.array([AT_RISK, AT_RISK & AWAY, AT_RISK & (AGE >= 18)])).all()
    log, own = REGISTER.log, spells.of_event
    assert ((spells.person[own] == log.person) & (spells.first[own] <= log.day) & (log.day <= spells.last[own])).all()


def test_a_level_is_none_outside_its_spells():
    spells = pd.DataFrame({"id": ["a"], "from": ["2024-01-10"], "to": ["2024-01-25"], "home": ["hostel"]})
    found = cut(read(LOG, spells=spells), "home")
    assert list(zip(found.first, found.last, found.frame.home, strict=True)) == [
        (0, 8, "(none)"),
        (9, 24, "hostel"),
        (25, 30, "(none)"),
        (0, 30, "(none)"),
    ]


def test_overlapping_spells_that_differ_are_refused():
    spells = pd.DataFrame({"id": "a", "from": "2024-01-10", "to": "2024-01-25", "home": ["hostel", "flat"]})
    with pytest.raises(InputError, match="overlap"):
        cut(read(LOG, spells=spells), "home")


@pytest.mark.parametrize("terms", ["age_bands(sex, 18)", "age_bands(born, 150)", "age_bands(born, 0)"])
def test_ages_need_birth_dates_and_a_human_span(terms):
    with pytest.raises(InputError, match="birth dates"):
        cut(REGISTER, terms)


def test_a_leap_day_birthday_falls_on_the_first_of_march():
    assert str(birthdays(np.array(["1988-02-29"], "datetime64[D]"), [18])[0, 0]) == "2006-03-01"


def test_an_event_out_of_risk_is_refused():
    log = pd.DataFrame({"id": ["a", "a", "b"], "date": ["2024-01-01", "2024-01-20", "2024-02-01"]})
    spells = pd.DataFrame({"id": ["a"], "from": ["2024-01-10"], "to": ["2024-01-25"]})
    with pytest.raises(InputError, match=r"out of risk.*row 2"):
        fit(read(log, spells=spells), "events")


def test_a_birthday_on_the_second_day_of_the_window_cuts_it_and_one_outside_does_not():
    log = LOG.assign(born=pd.to_datetime(["2023-01-02", "2023-01-02", "2023-02-05"]))
    found = cut(read(log, id="id", date="date"), "age_bands(born, 1)")
    assert list(zip(found.person, found.first, found.last, strict=True)) == [(0, 0, 0), (0, 1, 30), (1, 0, 30)]
