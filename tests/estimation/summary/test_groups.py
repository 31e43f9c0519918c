from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import estimation
from estimation.simulation.turnover import WINDOW, simulate_turnover


def areas(seed, rates, size=4000):
    rng = np.random.default_rng(seed)
    count = rng.poisson(np.repeat(list(rates.values()), size) * rng.exponential(size=size * len(rates)))
    return estimation.read(
        pd.DataFrame({"count": count, "area": np.repeat(list(rates), size)})[count > 0], count="count"
    )


@pytest.mark.parametrize("pin", [None, estimation.ModelSpec(name="geometric", terms="area")])
def test_a_real_difference_is_found_and_measured(pin):
    summary = estimation.summarise(areas(1, {"a": 0.25, "b": 1, "c": 1}), pin=pin)
    found, back, same = (summary.difference("area", *pair) for pair in ("ab", "ba", "bc"))
    assert (found.verdict, back.verdict, same.verdict) == ("lower", "higher", "unclear")
    assert found.low < 0.2 / 0.5 < found.high < 0.6
    assert (back.ratio, back.p) == pytest.approx((1 / found.ratio, found.p))
    groups = summary.subgroups("area")
    assert ((groups["low"] < 4000) & (groups["high"] > 4000)).all()
    assert not groups["noisy"].any()


def test_equal_groups_are_seldom_called_different_even_under_a_wrong_pin():
    pin, alarms = estimation.ModelSpec(terms="area"), []
    for seed in range(45):
        summary = estimation.summarise(areas(seed, dict.fromkeys("abcd", 1), 400), pin=pin)
        alarms.append((summary.subgroups("area")["against_rest"] != "unclear").any())
    assert np.mean(alarms) <= 0.07


def test_a_pinned_model_without_the_column_sees_no_difference():
    summary = estimation.summarise(areas(1, {"a": 0.25, "b": 1}), pin=estimation.ModelSpec())
    assert (
        set(summary.subgroups("area")["against_rest"]) == {summary.difference("area", "a", "b").verdict} == {"unclear"}
    )


def test_a_group_that_is_expelled_more_often_is_no_less_visible():
    kept, expelled = (simulate_turnover(seed, 8000, expelled=share) for seed, share in ((1, 0), (2, 0.6)))
    log = pd.concat([kept.log.assign(id=kept.log["id"] + 8000, area="a"), expelled.log.assign(area="b")])
    register = estimation.read(log, spells=expelled.spells, **WINDOW)
    assert estimation.summarise(register).difference("area", "a", "b").p > 0.05
    unaware = replace(register, exposure=None, full_exposure=None)
    assert estimation.summarise(unaware).difference("area", "a", "b").verdict == "higher"


def test_with_no_estimate_groups_have_only_their_recorded_number():
    summary = estimation.summarise(pd.DataFrame({"count": 1, "area": [*"ab"] * 9}), count="count")
    groups = summary.subgroups("area")
    assert (list(groups["observed"]), set(groups["status"])) == ([9, 9], {"unbounded"})
    assert groups["estimate"].isna().all()
    assert summary.difference("area", "a", "b").verdict == "unclear"


@pytest.mark.parametrize(("other", "message"), [("z", "no group called “z”"), ("a", "with itself")])
def test_a_comparison_needs_two_known_groups(other, message):
    with pytest.raises(estimation.InputError, match=message):
        estimation.summarise(areas(1, {"a": 1, "b": 1}, 100)).difference("area", "a", other)
