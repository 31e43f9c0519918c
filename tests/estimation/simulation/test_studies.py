import pickle

import numpy as np
import pandas as pd
import pytest

from estimation import InputError, ModelSpec, read, simulate
from estimation.simulation.studies import plan_simulation


def test_a_plan_gives_the_same_result_in_another_process():
    plan = plan_simulation("timmers-3", replicates=20, seed=4)
    pd.testing.assert_frame_equal(plan.run().results, pickle.loads(pickle.dumps(plan)).run().results)


@pytest.mark.parametrize("settings", [{"study": "other"}, {"study": "mine"}, {"study": "heijden", "replicates": 0}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        plan_simulation(**settings)


def like_mine(**settings):
    rng = np.random.default_rng(1)
    people = pd.DataFrame({"district": np.repeat(["R", "A"], 4000), "count": rng.poisson(np.repeat([0.5, 0.8], 4000))})
    register = read(people[people["count"] > 0], count="count")
    result = simulate("mine", register=register, model=ModelSpec(terms="district"), replicates=50, **settings)
    return result.results.query("method == 'poisson'")


def test_the_true_model_covers_and_a_longer_period_narrows_it():
    table = like_mine(period=3)
    assert (table["coverage"] > 0.85).all()
    now, longer = table["high_estimate"] - table["low_estimate"]
    assert longer < now / 2


@pytest.mark.parametrize(("violation", "sign"), [("heterogeneity", -1), ("contagion", -1), ("one-inflation", 1)])
def test_a_broken_assumption_biases_the_poisson_estimate(violation, sign):
    assert sign * like_mine(violation=violation)["bias"].item() > 0.15


def test_movers_do_little_harm_when_ties_favour_no_district():
    assert abs(like_mine(violation="movers", strength=1)["bias"].item()) < 0.05


def test_the_defaults_are_half_strength_and_the_registers_own_period():
    pd.testing.assert_frame_equal(
        like_mine(violation="contagion"), like_mine(violation="contagion", strength=0.5, period=1, seed=1)
    )


def test_a_plan_has_the_defaults_of_the_function():
    settings = {"register": read(pd.DataFrame({"count": [1, 2, 3], "people": [300, 60, 9]})), "violation": "contagion"}
    planned, direct = (
        plan_simulation("mine", replicates=4, **settings).run(),
        simulate("mine", replicates=4, **settings),
    )
    pd.testing.assert_frame_equal(planned.results, direct.results)
    assert direct.coverage_margin == pytest.approx(2 * np.sqrt(0.5 * 0.5 / 4))


def test_data_like_mine_has_200_replicates_and_names_each_period():
    register = read(pd.DataFrame({"count": [1, 2, 3], "people": [300, 70, 12]}))
    found = simulate("mine", register=register, period=2)
    assert found.replicates == 200
    periods = found.results[["condition", "label"]].drop_duplicates()
    assert periods.to_numpy().tolist() == [[1, "The register's period"], [2, "2 times as long"]]


def test_a_second_period_leaves_the_first_as_it_is():
    register = read(pd.DataFrame({"count": [1, 2, 3], "people": [300, 70, 12]}))
    alone, both = (simulate("mine", register=register, replicates=20, period=period).results for period in (1, 2))
    pd.testing.assert_frame_equal(both[both.condition == 1], alone)


SMALL = read(pd.DataFrame({"count": [1, 2, 3], "people": [300, 70, 12]}))


@pytest.mark.parametrize(
    ("setting", "allowed", "refused"),
    [
        ("replicates", 1, 0),
        ("replicates", 10_000, 10_001),
        ("seed", 0, -1),
        ("strength", 0, -0.01),
        ("strength", 1, 1.01),
        ("period", 0.1, 0.09),
        ("period", 10, 10.1),
        ("violation", "movers", "other"),
    ],
)
def test_a_setting_may_reach_its_limit_and_no_further(setting, allowed, refused):
    assert plan_simulation("mine", register=SMALL, **{setting: allowed}).chunks
    with pytest.raises(InputError):
        plan_simulation("mine", register=SMALL, **{setting: refused})


@pytest.mark.parametrize(("violation", "warned"), [("movers", True), ("contagion", False)])
def test_movers_need_groups_to_move_between(violation, warned):
    found = simulate("mine", register=SMALL, violation=violation, replicates=1)
    assert ("no-districts" in [note.code for note in found.notes]) == warned


def test_every_replicate_is_drawn_once_and_the_papers_have_500():
    plan = plan_simulation("mine", register=SMALL, replicates=27)
    assert len(set(np.hstack([chunk()["chao"][0] for chunk in plan.chunks]))) == 27
    assert plan_simulation("heijden").combine([]).replicates == 500
