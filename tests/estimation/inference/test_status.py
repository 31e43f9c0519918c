import math
from dataclasses import replace

import pandas as pd
import pytest

from estimation import fit
from tests.estimation.by_hand import (
    DUTCH,
    areas,
    codes,
    table,
)


def test_a_group_without_repeats_is_named_and_its_remedies_work():
    frame = pd.DataFrame(
        {"count": [1] * 30 + [1, 1, 2, 3] * 20, "area": ["north"] * 30 + ["south"] * 40 + ["west"] * 40}
    )
    result = fit(frame, terms="area")
    assert (result.status, result.estimate) == ("unbounded", None)
    assert "north" in result.notes[0].message
    assert list(result.subgroups("area").status) == ["unbounded", "ok", "ok"]
    assert len(result.notes[0].remedies) == 3
    for remedy in result.notes[0].remedies:
        assert fit(
            frame, replace(result.spec, **remedy.patch.get("model", {})), **remedy.patch.get("preparation", {})
        ).estimate


@pytest.mark.parametrize("twice", [1, 3, 5, 7, 20])
def test_the_fragile_rules_follow_the_geometrics_closed_form(twice):
    people, records = 100 + twice, 100 + 2 * twice
    size, seen = people * records / twice, twice / records
    se = math.sqrt(people * (1 - seen) ** 2 / seen**3 + people * (1 - seen) / seen**2)
    without = (people - 1) * (records - 2) / (twice - 1) if twice > 1 else math.inf
    result = fit(table(100, twice), "geometric")
    assert (result.estimate, result.se) == pytest.approx((size, se), rel=1e-4)
    assert ("fragile-wide" in codes(result)) == (se > size / 2)
    assert ("fragile-one-person" in codes(result)) == (without > 1.2 * size)
    assert result.status == ("fragile" if twice <= 5 else "ok")


def test_the_one_person_note_says_who_and_what_would_happen():
    note = fit(areas(north=(100, 2), south=(30, 20, 10)), "geometric", terms="area").notes[1]
    # Without that person: 101 × 102 / 1 in the north, and 60 × 100 / 40 in the south.
    assert "recorded twice (area “north”). Without that person it would be about 10,500." in note.message
    assert (note.warning, note.reveals) == (True, 1)
    assert "no estimate at all" in fit(table(100, 1), "geometric").notes[1].message


def test_the_merge_is_with_the_group_that_has_the_fewest_repeats_per_head():
    note = fit(areas(north=(30,), south=(10, 8), west=(200, 20)), terms="area").notes[0]
    assert [remedy.label for remedy in note.remedies] == [
        "Merge north with west",
        "Leave out area",
        "Use Firth's penalty",
    ]
    assert note.message.startswith("Nobody in the group area “north” was recorded more than once")
    assert (note.warning, note.reveals, "north" in note.discreet) == (True, 30, False)


def test_a_pair_of_levels_is_named_where_no_single_level_is_to_blame():
    frame = pd.concat(
        [areas(north=(30,), south=(20, 9)).assign(sex="f"), areas(north=(20, 8), south=(20, 7)).assign(sex="m")]
    )
    assert "the group area “north”, sex “f” was" in fit(frame, terms="area*sex").notes[0].message


def test_a_register_without_repeats_has_only_its_own_number():
    result = fit(table(40))
    assert (result.status, result.lower_bound) == ("unbounded", pytest.approx(40))
    assert result.notes[0].message.startswith("Nobody in the register")


def test_a_model_that_cannot_pin_the_rate_down_offers_a_simpler_one():
    note = fit(DUTCH, "negbin").notes[0]
    assert note.message.startswith("This model cannot pin down how often people in the register")
    assert [remedy.patch for remedy in note.remedies] == [{"model": {"name": "geometric"}}]


def test_the_one_person_note_names_the_group_with_the_fewest_people_recorded_again():
    # Two in the north came back, against many women; but no woman came back more than once.
    women, men = areas(north=(100, 1), south=(30, 20)), areas(north=(0, 0, 1), south=(30, 20, 10))
    result = fit(pd.concat([women.assign(sex="f"), men.assign(sex="m")]), "geometric", terms="sex + area")
    assert "(area “north”)" in next(note.message for note in result.notes if note.code == "fragile-one-person")


@pytest.mark.parametrize(("people", "warned"), [((90,), True), ((90, 9), False)])
def test_two_clocks_without_repeats_rest_on_removal_alone(people, warned):
    result = fit(table(*people, real=0.45, full=1.0), exposure="real", full_exposure="full")
    assert ("fragile-no-repeats" in codes(result)) == warned


def test_in_a_tiny_register_a_persons_own_absence_is_not_fragility():
    # Without either, the estimate falls by one of about two.
    assert "fragile-one-person" not in codes(fit(pd.DataFrame({"count": [8, 9]})))


def test_the_one_person_is_the_one_whose_absence_moves_the_estimate_most():
    # 23 × 42 / 19 people, and without the one recorded 18 times 22 × 24 / 2.
    note = next(
        note for note in fit(table(20, 2, *[0] * 15, 1), "geometric").notes if note.code == "fragile-one-person"
    )
    assert "one person recorded 18 times. Without that person it would be about 264." in note.message


@pytest.mark.parametrize(
    ("others", "name", "labels"),
    [
        ({"south": (10, 8)}, "poisson", ["Leave out area", "Use Firth's penalty"]),
        ({"south": (10, 8), "west": (40,)}, "poisson", ["Leave out area", "Use Firth's penalty"]),
        (
            {"south": (10, 8), "west": (40, 1)},
            "poisson",
            ["Merge north with west", "Leave out area", "Use Firth's penalty"],
        ),
        ({"south": (60, 20, 10, 4)}, "poisson-drop-ones", ["Leave out area"]),
    ],
)
def test_a_merge_needs_two_groups_with_repeats_and_the_penalty_a_model_that_offers_it(others, name, labels):
    assert [
        remedy.label for remedy in fit(areas(north=(30,), **others), name, terms="area").notes[0].remedies
    ] == labels


@pytest.mark.parametrize(("people", "cause"), [((40, 9), "This estimator needs people at"), ((40,), "Nobody in the")])
def test_the_ratio_regression_says_which_counts_it_lacks(people, cause):
    assert fit(table(*people), "ratio").notes[0].message.startswith(cause)


def test_a_persons_absence_may_lower_the_estimate_too():
    # With a fiftieth of the usual time at risk, one one-timer stands for most of the hidden.
    frame = pd.DataFrame({"count": [1, 2, 3, 1], "people": [20, 20, 10, 1], "exposure": [1, 1, 1, 0.02]})
    (note,) = [note for note in fit(frame).notes if note.code == "fragile-one-person"]
    assert f"recorded once. Without that person it would be about {fit(frame[:3]).estimate:.0f}." in note.message
