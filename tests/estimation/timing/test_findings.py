import numpy as np
import pandas as pd
import pytest
from scipy import stats

from estimation.timing.findings import seen_twice, stands_out, strongest_periods, without_harmonics


@pytest.mark.parametrize("se", [0.01, 1, 30])
def test_a_cycle_stands_out_beyond_the_5_percent_point_of_chi_squared(se):
    assert stands_out(se * np.sqrt(stats.chi2.isf(0.049, 2)), se)
    assert not stands_out(se * np.sqrt(stats.chi2.isf(0.051, 2)), se)


def test_one_cycle_in_twenty_stands_out_by_chance():
    draws = 40_000
    amplitudes = np.hypot(*np.random.default_rng(1).normal(scale=0.2, size=(2, draws)))
    share = np.mean([stands_out(amplitude, 0.2) for amplitude in amplitudes])
    assert share == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / draws))


def test_two_calendar_years_show_the_yearly_cycle_twice():
    assert seen_twice(365.25, 730)
    assert not seen_twice(365.25, 720)


def test_only_peaks_are_among_the_strongest_periods():
    power = pd.DataFrame({"period": [365, 30, 8, 7, 3.5], "power": [20, 12, 80, 90, 40]})
    assert strongest_periods(power.assign(peak=power["period"] != 8)) == [7, 3.5, 365]


def test_halves_and_thirds_are_harmonics():
    assert without_harmonics([7, 3.5, 2.33, 365, 28]) == [7, 365, 28]
    assert without_harmonics([7, 3.4]) == [7, 3.4]
