import math

import numpy as np
import pandas as pd
import pytest

from benchmarks import known_size
from dashboard.analysis import Analysis
from estimation.notes import InputError
from estimation.simulation.populations import KINDS
from estimation.spec import ModelSpec
from estimation.summary import summarise

POLISH = Analysis.of_sample("sample-polish")


def of_counts(frequencies, **options):
    table = pd.DataFrame({"count": list(frequencies), "people": list(frequencies.values())})
    return summarise(table, count="count", weight="people", **options)


def in_order(summary):
    central = [] if summary.central is None else [summary.central]
    figures = [summary.observed, summary.floor, summary.range.low, *central, summary.range.high]
    return figures == sorted(figures) and not np.isnan(figures).any()


@pytest.mark.parametrize("blocked", ["yes", "no", "unsure"])
@pytest.mark.parametrize(
    "frequencies", [{1: 50}, {1: 1}, {2: 9}, {1: 90, 2: 1}, {1: 40, 3: 5}, {2: 30, 3: 9, 4: 2}, {1: 3, 400: 2}]
)
def test_the_figures_are_in_order_on_thin_data(frequencies, blocked):
    assert in_order(of_counts(frequencies, repeats_blocked=blocked))


@pytest.mark.parametrize("kind", KINDS)
def test_the_floor_and_range_hold_on_simulated_populations(kind):
    found = known_size.scores(known_size.simulated(kind, 12))
    assert found["floor too high"] == 0
    assert found["range holds"] >= 0.75


def test_no_repeats_give_no_estimate_and_say_what_to_do():
    summary = of_counts({1: 50})
    assert (summary.floor, summary.central, summary.range.high) == (50, None, math.inf)
    assert "longer period" in summary.notes[0].message


def test_chao_is_the_polish_floor_only_if_repeats_are_not_blocked():
    assert summarise(POLISH.register, repeats_blocked="no").floor > 1e6
    assert summarise(POLISH.register).floor < 56_308
    low, high = summarise(POLISH.register, repeats_blocked="yes").range
    assert low < 56_308 < high


def test_a_pinned_model_gives_the_central_estimate_and_says_so():
    summary = summarise(POLISH.register, pin=ModelSpec(name="geometric-hurdle-all"))
    assert summary.central == pytest.approx(56_308, abs=2)
    assert summary.notes[0].code == "pinned"
    assert in_order(summary)


def test_a_grouping_that_matters_is_found_and_noise_is_not():
    rng = np.random.default_rng(3)
    people = pd.DataFrame(
        {"area": np.repeat(["town", "country"], 5000), "coin": rng.choice(["heads", "tails"], 10_000)}
    )
    people["count"] = rng.poisson(np.repeat([1.5, 0.4], 5000))
    summary = summarise(people[people["count"] > 0], count="count")
    assert summary.central == pytest.approx(10_000, rel=0.1)
    assert list(summary.subgroups()["level"]) == ["country", "town"]


def test_an_unknown_answer_is_refused():
    with pytest.raises(InputError, match="yes, no or unsure"):
        of_counts({1: 5, 2: 1}, repeats_blocked="maybe")


def test_a_pinned_model_keeps_the_other_caveats():
    counts = {1: 1645, 2: 183, 3: 37, 4: 13}
    plain, pinned = of_counts(counts), of_counts(counts, pin=ModelSpec(name="geometric"))
    assert {note.code for note in plain.notes} < {note.code for note in pinned.notes}


def test_blocked_repeats_take_the_central_estimate_from_an_inflated_model():
    assert summarise(POLISH.register, repeats_blocked="yes").central == pytest.approx(195_185, abs=1)
    assert summarise(POLISH.register, repeats_blocked="unsure").central > 1e6
