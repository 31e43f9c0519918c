import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard.analysis import Analysis
from estimation import fit, read
from estimation.notes import InputError
from estimation.spec import ModelSpec
from estimation.summary import summarise

POLISH = Analysis.of_sample("sample-polish").register


def of_counts(frequencies, **options):
    table = pd.DataFrame({"count": list(frequencies), "people": list(frequencies.values())})
    return summarise(table, count="count", weight="people", **options)


def in_order(summary):
    central = [] if summary.central is None else [summary.central]
    figures = [summary.observed, summary.floor, summary.range.low, *central, summary.range.high]
    return figures == sorted(figures) and not np.isnan(figures).any()


@pytest.mark.parametrize("blocked", ["yes", "no", "unsure"])
@pytest.mark.parametrize(
    "frequencies",
    [{1: 50}, {1: 1}, {2: 9}, {1: 90, 2: 1}, {1: 40, 3: 5}, {2: 30, 3: 9}, {1: 3, 400: 2}, {500: 99}, {1: 10**8, 2: 1}],
)
def test_the_figures_are_in_order_and_add_up_on_thin_data(frequencies, blocked):
    summary = of_counts(frequencies, repeats_blocked=blocked)
    assert in_order(summary)
    assert summary.notes[0].warning
    if summary.central is not None:
        assert summary.weights @ summary.register.weights == pytest.approx(summary.central)
        assert summary.fit.estimate == pytest.approx(summary.central)


@pytest.mark.parametrize("frequencies", [{1: 50}, {1: 1, 591: 1, 22308: 1}, {2: 1, 6: 1}])
def test_no_repeats_or_a_handful_of_people_give_no_estimate_and_say_what_to_do(frequencies):
    summary = of_counts(frequencies)
    assert (summary.floor, summary.central, summary.range.high) == (sum(frequencies.values()), None, math.inf)
    assert (summary.status, summary.model, summary.fit, summary.track_record) == ("unbounded", None, None, "")
    assert "longer period" in summary.notes[0].message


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


def test_the_floor_is_a_lower_limit_of_chaos_bound_corrected_for_occasions():
    register = of_counts({1: 80_000, 2: 20_000, 3: 6000, 4: 3000}).register
    for occasions, hidden in ((None, 160_000), (4, 120_000)):
        floor = summarise(replace(register, occasions=occasions), repeats_blocked="no").floor
        assert 0.97 * hidden < floor - 109_000 < hidden


def test_everything_follows_a_pinned_model():
    table = pd.DataFrame({"sex": [*"fffmmm"], "times": [1, 2, 3] * 2, "people": [366, 24, 6, 1279, 159, 31]})
    register, pin = read(table, count="times", weight="people"), ModelSpec(terms="sex")
    summary, own = summarise(register, pin=pin), fit(register, pin)
    assert (summary.central, summary.range, summary.model) == (own.estimate, own.intervals["lognormal"], "poisson")
    pd.testing.assert_frame_equal(summary.subgroups("sex")[own.subgroups("sex").columns], own.subgroups("sex"))
    assert summary.weights @ register.weights == pytest.approx(own.estimate)
    assert (summary.notes[0].code, summary.if_blocked, summary.track_record) == ("pinned", None, "")
    assert in_order(summary)


def test_a_pin_without_an_estimate_is_not_used_and_the_rule_itself_is_no_pin():
    counts = {1: 1645, 2: 183, 3: 37, 4: 13, 5: 1, 6: 1}
    unused, itself = (of_counts(counts, pin=ModelSpec(name=name)) for name in ("negbin", "calibrated"))
    assert unused.central == itself.central == of_counts(counts).central
    assert (unused.pinned, itself.pinned, unused.notes[0].code) == (False, False, "pinned-unbounded")


def test_an_unknown_answer_is_refused():
    with pytest.raises(InputError, match="yes, no or unsure"):
        of_counts({1: 5, 2: 1}, repeats_blocked="maybe")


def test_the_dutch_answer_is_steady(shared):
    people = pd.read_csv(shared / "data/dutch_1995.csv")
    summary = summarise(people)
    turned = summarise(people[people.columns[::-1]])
    assert turned.central == summary.central
    assert (turned.weights == summary.weights).all()
    assert summarise(people.replace("Surinam", "Turkey")).central == summary.central
    for row in people.drop_duplicates().index:
        assert summarise(summary.register.select(people.index != row)).central == pytest.approx(
            summary.central, rel=0.02
        )


def test_the_models_for_comparison_follow_the_answer_on_blocked_repeats():
    no, unsure = (summarise(POLISH, repeats_blocked=answer) for answer in ("no", "unsure"))
    assert list(no.fits) == ["poisson", "geometric", "negbin", "chao", "calibrated"]
    assert unsure.fits["geometric-hurdle-all"].estimate == pytest.approx(56_308, abs=1)
    assert "8 of 10" in no.track_record and not unsure.if_blocked.track_record
