import pytest

from dashboard.analysis import Analysis
from estimation.summary import summarise
from tests.estimation.summary.answers import of_counts

POLISH = Analysis.of_sample("sample-polish").register


def test_unsure_is_no_with_a_floor_that_is_safe_either_way_and_yes_beside_it():
    yes, no, unsure = (summarise(POLISH, repeats_blocked=answer) for answer in ("yes", "no", "unsure"))
    assert (unsure.central, unsure.range, unsure.floor) == (no.central, no.range, yes.floor)
    second = unsure.if_blocked
    assert (second.floor, second.central, second.range, second.model) == (yes.floor, yes.central, yes.range, yes.model)
    assert yes.if_blocked is no.if_blocked is None
    assert no.floor > 1e6
    assert yes.range.low < 56_308 < 195_185 < yes.range.high < no.floor


def test_ordinary_counts_leave_one_answer():
    assert of_counts({1: 640, 2: 320, 3: 160, 4: 80, 5: 40, 6: 20, 7: 10, 8: 5, 9: 3, 10: 2}).if_blocked is None


def test_the_models_for_comparison_follow_the_answer_on_blocked_repeats():
    no, unsure = (summarise(POLISH, repeats_blocked=answer) for answer in ("no", "unsure"))
    assert list(no.fits) == ["poisson", "geometric", "negbin", "chao", "calibrated"]
    assert unsure.fits["geometric-hurdle-all"].estimate == pytest.approx(56_308, abs=1)
    assert "8 of 10" in no.track_record and not unsure.if_blocked.track_record
