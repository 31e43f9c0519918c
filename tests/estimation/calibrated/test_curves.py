from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import estimation
from estimation.calibrated.chances import GAMMA, LOG_DISPERSIONS
from estimation.calibrated.curves import blocked_curves, free_curves
from estimation.calibrated.tally import Tally

GEOMETRIC = list(LOG_DISPERSIONS).index(0)


def register(*people):
    return estimation.read(pd.DataFrame({"count": range(1, len(people) + 1), "n": people}), count="count", weight="n")


def test_the_curve_passes_through_the_geometric_model():
    dutch = register(1645, 183, 37, 13, 1, 1)
    curves, truth = free_curves(Tally.of(dutch)), estimation.fit(dutch, "geometric")
    hidden = truth.estimate - 1880
    assert np.exp(curves.log_hidden[GAMMA, GEOMETRIC]) == pytest.approx(1880**2 / (2185 - 1880), rel=1e-5)
    assert curves.loglik[GAMMA, GEOMETRIC] == pytest.approx(truth.loglik, abs=1e-3)
    assert hidden * np.sqrt(curves.variance[GAMMA, GEOMETRIC]) == pytest.approx(truth.se, rel=0.05)


def test_blocked_repeats_give_the_inflated_geometric_model():
    inflated = register(3000, 180, 60, 20, 7, 2)
    tally = Tally.of(inflated)
    curves, truth = blocked_curves(tally, free_curves(tally)), estimation.fit(inflated, "geometric-inflated-seen")
    assert inflated.observed + np.exp(curves.log_hidden[GAMMA, GEOMETRIC]) == pytest.approx(truth.estimate, rel=1e-4)
    assert curves.loglik[GAMMA, GEOMETRIC] == pytest.approx(truth.loglik, abs=1e-3)


def test_a_pooled_top_count_is_fitted_as_it_is():
    pooled = replace(register(500, 200, 150), pooled_from=3)
    found = np.exp(free_curves(Tally.of(pooled)).log_hidden[GAMMA, GEOMETRIC])
    assert found == pytest.approx(850 * 700 / 500, rel=1e-4)


def test_two_clocks_match_the_geometric_model_and_no_rate_is_absurd(shared):
    dutch = estimation.read(shared / "data/dutch_2009.csv", exposure="time_risk", full_exposure="time_risk2")
    curves = free_curves(Tally.of(dutch))
    found = dutch.observed + np.exp(curves.log_hidden[GAMMA, GEOMETRIC])
    assert found == pytest.approx(estimation.fit(dutch, "geometric").estimate, rel=0.005)
    assert curves.log_hidden.max() < np.log(1e7)


@pytest.mark.parametrize("lost", [0.05, 0.165, 0.3])
def test_a_spell_that_everyone_serves_is_not_rounded_to_the_grid(lost):
    table = pd.DataFrame({"count": [1, 2, 3], "n": [5000, 600, 40], "full": 1.0})
    table["time"] = 1 - lost * table["count"]
    detained = estimation.read(table, count="count", weight="n", exposure="time", full_exposure="full")
    found = detained.observed + np.exp(free_curves(Tally.of(detained)).log_hidden[GAMMA, GEOMETRIC])
    assert found == pytest.approx(estimation.fit(detained, "geometric").estimate, rel=0.005)
