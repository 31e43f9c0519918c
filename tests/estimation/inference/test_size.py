import math

import numpy as np
import pytest
from scipy import stats

from estimation import fit
from estimation.inference.size import refit
from tests.estimation.by_hand import (
    FEW,
    TERMS,
    areas,
    design,
    peer,
    poisson_size,
    table,
)


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_size_and_its_intervals_follow_from_statsmodels_fit(level):
    size, se = poisson_size(design(FEW), peer().params, peer().cov_params())
    result = fit(FEW, terms=TERMS, level=level)
    hidden = stats.lognorm(math.sqrt(math.log(1 + (se / (size - len(FEW))) ** 2)), len(FEW), size - len(FEW))
    assert (result.estimate, result.se) == pytest.approx((size, se), rel=1e-5)
    assert result.intervals["normal"] == pytest.approx(stats.norm.interval(level, size, se), rel=1e-5)
    assert result.intervals["lognormal"] == pytest.approx(hidden.interval(level), rel=1e-5)
    assert result.lower_bound == result.intervals["lognormal"].low


def test_a_batch_of_refits_equals_single_fits_and_finds_the_unbounded():
    solution = fit(table(40, 9, 2)).solution
    weights = np.array([[30.0, 20, 10], [50, 3, 0], [50, 0, 0]])
    sizes = refit(solution.problem.likelihood, solution.theta, weights).sizes()
    for index in (0, 1):
        single = fit(table(*weights[index]))
        assert [part[index] for part in sizes] == pytest.approx([single.observed, single.estimate, single.se], rel=1e-3)
    assert sizes.estimate[2] == math.inf


def test_one_timers_whose_rate_is_unknown_leave_no_estimate():
    frame = areas(north=(30,), south=(60, 20, 10, 4))
    assert fit(frame, "poisson-drop-ones", terms="area").status == "unbounded"
    assert fit(table(50, 1)).estimate is not None


def test_a_group_with_only_high_counts_leaves_the_total_known_though_its_rate_is_not():
    result = fit(areas(north=(0, 9), south=(60, 20)), "chao", terms="area")
    assert result.estimate == pytest.approx(89 + 60**2 / 40, rel=1e-5)
