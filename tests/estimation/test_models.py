from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import estimation
from estimation import MODELS, InputError, fit

FAMILIES = [name for name, info in MODELS.items() if info.basis and name != "events"]


@pytest.fixture(scope="module")
def people():
    rng = np.random.default_rng(4)
    frame = pd.DataFrame({"group": rng.choice(["a", "b"], 6000), "x": rng.integers(0, 5, 6000)})
    counts = rng.negative_binomial(2, 2 / (2 + np.exp(0.15 * frame.x + 0.4 * (frame.group == "b"))))
    frame["count"] = np.where(rng.random(6000) < 0.15, 1, counts)
    return frame[frame["count"] > 0]


@pytest.mark.parametrize("link", ["logit", "cloglog"])
@pytest.mark.parametrize("name", FAMILIES)
def test_derivatives_match_numerical_ones_and_probabilities_sum_to_one(people, name, link):
    solution = fit(people, name, terms="group + x", link=link).solution
    model, weights, theta = solution.problem.likelihood, solution.problem.weights[None], solution.theta + 0.1
    at = model.evaluate(theta, weights)
    for index, step in enumerate(1e-5 * np.eye(theta.shape[1])):
        up, down = model.evaluate(theta + step, weights), model.evaluate(theta - step, weights)
        assert (up.loglik - down.loglik)[0] / 2e-5 == pytest.approx(at.score[0, index], rel=1e-5, abs=1e-4)
        assert (down.score - up.score)[0] / 2e-5 == pytest.approx(at.information[0, index], rel=1e-5, abs=1e-4)
        slope = np.log(model.inflation(theta + step) / model.inflation(theta - step))[0] / 2e-5
        assert slope == pytest.approx(model.sensitivity(theta)[0, :, index], abs=1e-6)
    total = np.nansum([model.probability(theta, count) for count in range(1, 150)], axis=0)
    assert total[total > 0] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("name", FAMILIES)
def test_size_does_not_depend_on_how_the_data_is_written(people, name):
    plain = fit(people, name, terms="group + x")
    table = people.value_counts().rename("people").reset_index().assign(x=lambda t: 1000 * t.x + 2000)
    other = fit(table, name, terms="group + x", weight="people", references={"group": "b"})
    assert other.estimate == pytest.approx(plain.estimate, rel=1e-5)
    assert plain.subgroups("group", "x").estimate.sum() == pytest.approx(plain.estimate)


def population(name, rng, size):
    """Counts, zeros included, drawn as docs/methods.md defines the family."""
    shape = {"poisson": 1e9, "geometric": 1, "negbin": 3}.get(name.split("-")[0], 1e9)
    rate = rng.choice([0.8, 5], 4 * size) if name == "poisson-mixture" else rng.gamma(shape, 1.8 / shape, 4 * size)
    pool, extra = rng.poisson(rate), rng.random(size) < 0.25
    if "hurdle" in name or "drop" in name:
        pool = pool[pool != 1]
    counts = pool[:size]
    if name.endswith("-seen"):
        return np.where(extra & (counts > 0), 1, counts)
    return np.where(extra, 1, counts) if name.endswith(("-all", "-ones")) else counts


@pytest.mark.parametrize("name", FAMILIES)
def test_intervals_cover_a_known_size(name):
    rng, held = np.random.default_rng(1), 0
    for _ in range(60):
        table = pd.Series(population(name, rng, 10_000)).value_counts().rename_axis("count").reset_index(name="people")
        low, high = fit(table, name).intervals["lognormal"]
        held += low <= 10_000 <= high
    # With 95% coverage, fewer than 51 of 60 happens once in a thousand.
    assert held >= 51


def test_polish_slides():
    table = pd.DataFrame({"count": [1, 2, 3, 4, 5, 6, 9], "frequency": [43256, 626, 145, 23, 7, 4, 1]})
    result = fit(table, "geometric-hurdle-all")
    assert round(result.estimate) == 56308
    assert list(result.frequencies().fitted.round()[:6]) == [43256, 624, 141, 32, 7, 2]
    assert "assumption" in [note.code for note in estimation.compare_families(table).notes]


def test_dutch_mixture_and_profile_interval():
    table = pd.DataFrame({"count": range(1, 7), "frequency": [1645, 183, 37, 13, 1, 1]})
    mixture = fit(table, "poisson-mixture")
    assert (mixture.loglik, mixture.estimate) == (pytest.approx(-872.23, abs=0.01), pytest.approx(13400, rel=0.02))
    plain = fit(table)
    assert plain.profile_interval() == pytest.approx(plain.intervals["lognormal"], rel=0.01)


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


def test_influence_equals_refitting(people):
    result = fit(people, terms="group")
    top = estimation.influence(result).iloc[0]
    row = people.index[(people.group == top.pattern) & (people["count"] == top["count"])][0]
    assert top.estimate == pytest.approx(fit(people.drop(row), terms="group").estimate, rel=1e-7)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("group + copy", "collinear"),
        ("grup", "Did you mean “group”"),
        ("eval(x)", "not a function"),
        ("x +", "cannot be read"),
        ("log(x)", "above zero"),
        ("cycle(7)", "needs dates"),
    ],
)
def test_bad_terms_get_a_plain_message(people, terms, words):
    with pytest.raises(InputError, match=words):
        fit(people.assign(copy=people.group), terms=terms)


def test_every_published_table_runs_through_every_model(shared):
    for path in sorted((shared / "data/published").glob("*.csv")):
        fits = estimation.compare_families(estimation.read(path)).fits
        assert len(fits) == len(MODELS) - 1
        for result in fits:
            assert (
                result.notes[0].code == "unbounded"
                if result.estimate is None
                else np.isfinite([result.estimate, result.se]).all()
            )
