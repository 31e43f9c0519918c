import numpy as np
import pandas as pd
import pytest

import estimation


def test_weights_follow_a_continuous_covariate_whatever_its_scale():
    rng = np.random.default_rng(1)
    x = rng.normal(size=40_000)
    people = pd.DataFrame({"count": rng.poisson(np.exp(0.5 * x)), "x": x}).query("count > 0")
    weights = estimation.summarise(people, count="count").weights
    truth = -1 / np.expm1(-np.exp(0.5 * people["x"]))
    assert np.median(np.abs(weights / truth - 1)) < 0.05
    skewed = people.assign(x=np.exp(3 * people["x"]))
    assert estimation.summarise(skewed, count="count").weights == pytest.approx(weights)


def test_a_grouping_that_matters_is_found_and_noise_is_not():
    rng = np.random.default_rng(3)
    people = pd.DataFrame(
        {"area": np.repeat(["town", "country"], 5000), "coin": rng.choice(["heads", "tails"], 10_000)}
    )
    people["count"] = rng.poisson(np.repeat([1.5, 0.4], 5000))
    summary = estimation.summarise(people[people["count"] > 0], count="count")
    groups = summary.subgroups().set_index("level")
    assert groups["against_rest"].to_dict() == {
        "country": "lower",
        "town": "higher",
        "heads": "unclear",
        "tails": "unclear",
    }
    assert summary.range.low < 10_000 < summary.range.high
    assert list(groups["estimate"] / summary.central) == pytest.approx([0.5] * 4, abs=0.06)


@pytest.mark.parametrize("rates", ["gamma", "log-normal"])
def test_with_40_small_areas_shrinkage_beats_separate_fits_and_one_common_rate(rates):
    rng, errors = np.random.default_rng(5), []
    for _ in range(10):
        area = np.repeat(np.arange(40), 100)
        own = rng.exponential(size=len(area)) if rates == "gamma" else rng.lognormal(-0.35, 0.83, len(area))
        count = rng.poisson(0.6 * rng.lognormal(0, 0.3, 40)[area] * own)
        people = pd.DataFrame({"count": count, "area": [f"area {number:02}" for number in area]})[count > 0]
        summary = estimation.summarise(people, count="count")
        seen, records = np.bincount(area[count > 0]), np.bincount(area, count)
        separate = seen * records / np.maximum(records - seen, 1)  # the geometric model's closed form
        sizes = summary.subgroups("area")["estimate"], separate, seen * summary.central / summary.observed
        errors.append([((size - 100) ** 2).mean() for size in sizes])
    shrunken, separate, common = np.mean(errors, axis=0)
    assert shrunken < min(separate, common)


def test_200_areas_add_up_and_those_without_repeats_borrow():
    rng = np.random.default_rng(2)
    people = pd.DataFrame({"count": rng.geometric(0.8, 2000), "area": [f"a{n}" for n in np.arange(2000) % 200]})
    summary = estimation.summarise(people, count="count")
    groups = summary.subgroups("area").set_index("level")
    assert groups["estimate"].sum() == pytest.approx(summary.central)
    assert groups["borrowed"].to_dict() == (people.groupby("area")["count"].max() == 1).to_dict()
    assert groups.loc[groups["borrowed"], "noisy"].all()
    assert groups["ratio"].between(0.12, 0.3).all()
