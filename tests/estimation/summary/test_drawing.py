from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import estimation
from estimation.summary.drawing import draw_register


def register(people):
    return estimation.read(pd.DataFrame({"count": range(1, len(people) + 1), "n": people}), count="count", weight="n")


@pytest.mark.parametrize("occasions", [None, 3])
def test_the_true_weights_give_back_the_true_frequencies(occasions):
    # Exponential rates give a geometric count, and on three occasions at a mean rate of 3 a uniform one.
    chances = np.full(4, 0.25) if occasions else stats.geom.pmf(np.arange(1, 13), 0.6)
    people = np.rint(200_000 * chances[1:]).astype(int)
    given = replace(register(people), occasions=occasions)
    drawn = draw_register(given, np.full(len(people), 1 / (1 - chances[0])), None, np.random.default_rng(0))
    assert np.bincount(drawn.counts)[1:4] == pytest.approx(people[:3], rel=0.04)


def test_blocked_repeats_keep_their_extra_one_timers():
    summary = estimation.summarise(register([43_256, 626, 145, 23, 7]), repeats_blocked="yes")
    drawn = summary.simulate(np.random.default_rng(1))
    assert np.bincount(drawn.counts)[1:4] == pytest.approx([43_256, 626, 145], rel=0.2)


def test_there_is_nothing_to_simulate_without_an_estimate():
    with pytest.raises(estimation.InputError, match="no estimate"):
        estimation.summarise(register([50])).simulate(np.random.default_rng(1))
