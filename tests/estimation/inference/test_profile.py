import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

from estimation import fit
from tests.estimation.by_hand import (
    areas,
    table,
)


@pytest.mark.parametrize(("frequencies", "level"), [((1645, 183, 37, 13, 1, 1), 0.95), ((40, 9, 2), 0.8)])
def test_the_interval_equals_the_closed_form_profile(frequencies, level):
    """Given N, the Poisson rate that fits best is the records divided by N."""
    people, records = sum(frequencies), np.arange(1, len(frequencies) + 1) @ frequencies

    def depth(size):
        return special.gammaln(size - people + 1) - special.gammaln(size + 1) - records * math.log(records / size)

    peak = optimize.minimize_scalar(depth, bounds=(people, 20 * people))
    cut = peak.fun + stats.chi2.ppf(level, 1) / 2
    ends = [optimize.brentq(lambda size: depth(size) - cut, peak.x, far) for far in (people, 100 * people)]
    assert fit(table(*frequencies), level=level).profile_interval() == pytest.approx(ends, rel=1e-4)


def test_a_narrow_interval_is_as_exact_as_a_wide_one():
    """So many people make it the normal interval, whose half-width is then the yardstick."""
    result = fit(table(1_645_000, 183_000, 37_000, 13_000))
    low, high = result.intervals["lognormal"]
    assert result.profile_interval() == pytest.approx((low, high), abs=0.005 * (high - low))


def test_with_a_covariate_the_groups_shares_are_profiled_too():
    people, records = np.array([51, 60]), np.array([64, 100])

    def depth(size):
        def cost(at):
            rate, share = np.exp(at[:2]), special.expit([at[2], -at[2]])
            return people @ (rate - np.log(share)) - records @ at[:2] - (size - 111) * np.log(share @ np.exp(-rate))

        return optimize.minimize(cost, np.zeros(3)).fun + special.gammaln(size - 110) - special.gammaln(size + 1)

    low, high = fit(areas(north=(40, 9, 2), south=(30, 20, 10)), terms="area").profile_interval()
    peak = optimize.minimize_scalar(depth, bounds=(low, high), options={"xatol": 0.1})
    assert [2 * (depth(end) - peak.fun) for end in (low, high)] == pytest.approx(
        [stats.chi2.ppf(0.95, 1)] * 2, abs=2e-3
    )


def test_where_nobody_is_hidden_the_interval_is_the_number_recorded():
    assert fit(pd.DataFrame({"count": [28, 30, 33]})).profile_interval() == pytest.approx((3, 3))


def test_progress_is_told_after_the_peak_and_after_the_first_end():
    steps = []
    fit(table(40, 9, 2)).profile_interval(lambda done, total: steps.append((done, total)))
    assert steps == [(1, 3), (2, 3)]


def test_with_few_repeats_the_interval_may_start_at_the_number_recorded():
    low, high = fit(table(2, 3, 3, 2)).profile_interval()
    assert low == 10 and 11 < high < 20
