import pickle

import numpy as np
import pandas as pd
import pytest

from benchmarks.validation.markdown import coverage_gaps
from estimation.notes import InputError
from estimation.registers import read
from estimation.simulation.studies import plan_simulation, simulate
from estimation.spec import ModelSpec


@pytest.mark.parametrize(("study", "rows"), [("timmers-1", 27), ("timmers-2", 36), ("timmers-3", 18)])
def test_timmers_tables_reproduce(study, rows):
    gaps = coverage_gaps(simulate(study))
    assert len(gaps) == rows
    assert gaps.max() < 3.5


def test_van_der_heijden_table_3_reproduces_but_for_two_bootstrap_cells():
    result = simulate("heijden", replicates=150)
    table = result.results
    # The paper's bootstrap covers less than ours at the lowest rate in the two smallest populations.
    thin = (table["method"] == "bootstrap") & (table["condition"] <= 2)
    assert coverage_gaps(result)[~thin].max() < 3.5
    assert table["coverage"][thin].between(0.88, 0.99).all()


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
