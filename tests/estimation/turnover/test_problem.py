import numpy as np
import pandas as pd
import pytest

from estimation import MODELS, InputError, ModelSpec, fit, read
from estimation.simulation.turnover import START, simulate_turnover
from estimation.turnover.problem import open_notes
from tests.estimation.by_hand import codes


@pytest.mark.parametrize("name", ["open", "open-geometric"])
def test_without_repeats_on_different_days_there_is_no_estimate(name):
    log = pd.DataFrame({"id": range(50), "date": START + np.arange(50)})
    result = fit(log, name, id="id", date="date")
    assert (result.status, result.presence) == ("unbounded", None)
    with pytest.raises(InputError, match="two different days"):
        fit(pd.concat([log, log]), name, id="id", date="date")


def test_absence_known_beforehand_is_not_used_and_the_fit_says_so():
    log = simulate_turnover(1, 1000, rate=3, stay=120).log
    late = log["id"][log.groupby("id")["date"].transform("min") > "2023-06-01"].unique()
    register = read(log, spells=pd.DataFrame({"id": late, "from": "2023-01-01", "to": "2023-03-01"}))
    assert {"cannot-use", "ever-present"} <= set(codes(fit(register, "open")))


def test_a_persons_times_are_shares_of_the_window_less_their_spells():
    # Every day of two weeks has one record, so that the clock runs evenly.
    log = pd.DataFrame({"id": [1, 2, 3, 4, 5, 6, 7, 3, 8, 9, 10, 11, 12, 13], "date": START + np.arange(14)})
    spells = pd.DataFrame({"id": 3, "from": START + np.array([3, 8]), "to": START + np.array([4, 10])})
    register = read(log, spells=spells, id="id", date="date", spells_after_record="all")
    problem = MODELS["open"].build(register, ModelSpec(name="open"))
    days = 14 * problem.likelihood.times[:, problem.row_of]
    assert days[:, register.counts == 2].ravel() == pytest.approx([2.5, 5, 3, 3, 3.5])
    assert days[:, register.log.person[register.log.day == 1]].ravel() == pytest.approx([1.5, 0, 0, 0, 12.5])


def days_of(register):
    problem = MODELS["open"].build(register, ModelSpec(name="open"))
    return problem.likelihood.times[:, problem.row_of]


def test_the_clock_runs_as_fast_as_the_recording_and_records_on_one_day_are_spread_over_it():
    log = pd.DataFrame({"id": list("abbbac"), "date": START + np.array([0, 1, 1, 1, 1, 2])})
    before, between = 6 * days_of(read(log, id="id", date="date"))[:2]
    assert [*before, *between] == pytest.approx([0.5, 2, 5.5, 2.5, 2, 0])


def test_where_spells_thin_the_records_the_clock_follows_only_the_week():
    # Two Sundays with three records and one, and a Monday with one.
    log = pd.DataFrame({"id": list("abcda"), "date": START + np.array([0, 0, 0, 1, 7])})
    spells = pd.DataFrame({"id": ["b"], "from": START + 1, "to": START + 1})
    register = read(log, spells=spells, id="id", date="date", spells_after_record="all")
    assert 5 * days_of(register)[0] == pytest.approx([1, 1, 1, 2.5])
    assert "weekly cycle" in open_notes(register)[0].message
