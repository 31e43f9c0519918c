import numpy as np
import pytest
from scipy import stats

from estimation import fit, read
from estimation.simulation.interactions import SEASON, SEASON_DRIFT, WEEKS, simulate_interactions
from estimation.timing.effects import cycle_curves, cycle_peaks, trend_effects
from tests.estimation.timing.logs import START, log_with, wave

AGE = "age_contrasts(birth_date, 18, 30, 40, 50)"


@pytest.fixture(scope="module")
def husken():
    return fit(
        read(simulate_interactions(seed=2017)), "events", terms=f"sex + {AGE} * cycle(7) + cycle(365.25) * trend()"
    )


@pytest.mark.parametrize(("by", "truth"), [("age band", WEEKS), ("year", SEASON + SEASON_DRIFT * np.array([-1, 0, 1]))])
def test_the_two_interactions_of_the_sample_are_recovered(husken, by, truth):
    rows = cycle_peaks(husken).query("by == @by")
    peaks = np.angle(truth) % (2 * np.pi) * rows["period"] / (2 * np.pi)
    assert (abs(rows["amplitude"] - abs(truth)) < 3 * rows["amplitude_se"]).all()
    assert (abs(rows["peak"] - peaks) < 3 * rows["peak_se"]).all()
    assert (rows["amplitude_se"] < 0.015).all() and (rows["p_differs"] < 1e-6).all()


def test_the_samples_size_and_trend_are_recovered(husken):
    (trend,) = trend_effects(husken).itertuples()
    assert trend.low < np.exp(0.12) < trend.high
    assert husken.estimate == pytest.approx(211_000, abs=3 * husken.se)


def test_weekdays_apart_give_the_recorded_shares_and_a_closed_day_no_amplitude():
    register = log_with(np.tile([10, 20, 21, 10, 10, 0, 5], 20), np.random.default_rng(2), 800, exact=True)
    result, shares = fit(register, "events", terms="weekday()"), np.bincount(register.log.day % 7)
    (week,) = cycle_peaks(result).itertuples()
    assert list(cycle_curves(result)["lift"]) == pytest.approx(shares / shares.mean() - 1, abs=1e-4)
    assert (week.peak, week.second) == (2, 1) and week.lift == pytest.approx(shares.max() / shares.mean() - 1, abs=1e-4)
    assert np.isnan(week.amplitude) and week.p < 1e-6


def test_the_peak_of_several_harmonics_is_that_of_their_sum():
    shape = 0.3 * wave(600, 30, 5) + 0.3 * wave(600, 15, 9)
    (row,) = cycle_peaks(
        fit(log_with(30 * np.exp(shape), np.random.default_rng(3)), "events", terms="cycle(30, 2)")
    ).itertuples()
    assert row.peak == pytest.approx(shape[:30].argmax(), abs=0.5)
    assert row.amplitude == pytest.approx(np.ptp(shape) / 2, abs=3 * row.amplitude_se)


def test_a_step_is_the_ratio_of_the_daily_means():
    register = log_with(np.repeat([10, 15], [100, 150]), np.random.default_rng(4))
    (step,) = trend_effects(fit(register, "events", terms=f"after({START + 100})")).itertuples()
    later = register.log.day >= 100
    assert step.ratio == pytest.approx(later.sum() / 150 / ((~later).sum() / 100), rel=1e-5)
    assert step.low < 1.5 < step.high and step.p < 1e-6 and step.date == START + 100


def test_good_and_bad_weeks_are_not_taken_for_a_trend():
    rng, ours, plain = np.random.default_rng(5), [], []
    for _ in range(24):
        result = fit(log_with(np.repeat(rng.gamma(5, 3, 30), 7), rng, 1000), "events", terms="trend()")
        ours.append(trend_effects(result)["p"].item() < 0.05)
        plain.append(result.coefficients["p"].iloc[1] < 0.05)
    assert sum(ours) <= 3 and sum(plain) >= 12


def test_a_trend_is_not_stretched_beyond_a_short_window():
    register = log_with(np.round(100 * 1.5 ** (np.arange(30) / 30)).astype(int), np.random.default_rng(8), exact=True)
    (trend,) = trend_effects(fit(register, "events", terms="trend()")).itertuples()
    assert (trend.days, trend.ratio) == (30, pytest.approx(1.5, rel=0.01))


def test_a_second_peak_is_named_only_if_it_is_not_clearly_lower():
    def peaks(lean):
        shape = 0.5 * wave(300, 15, 5) + lean * wave(300, 30, 5)
        register = log_with(np.round(20 * np.exp(shape)).astype(int), np.random.default_rng(9), exact=True)
        return cycle_peaks(fit(register, "events", terms="cycle(30, 2)")).iloc[0]

    assert (peaks(0.02)["peak"], peaks(0.02)["second"]) == pytest.approx((5, 20), abs=0.1)
    assert np.isnan(peaks(0.06)["second"])


def test_weekdays_are_tested_by_pearsons_statistic_and_curves_are_the_planted_wave():
    week = np.array([10, 12, 14, 10, 10, 9, 8])
    register = log_with(np.tile(week, 10), np.random.default_rng(2), 300, exact=True)
    (row,) = cycle_peaks(fit(register, "events", terms="weekday()")).itertuples()
    assert row.p == pytest.approx(stats.f.sf(stats.chisquare(10 * week).statistic / 6, 6, 63), rel=1e-3)
    assert (row.amplitude, row.amplitude_se) == pytest.approx((np.log(14 / 8) / 2, (1 / 140 + 1 / 80) ** 0.5 / 2))
    rates = np.exp(0.4 * wave(100, 10, 3))
    planted = log_with(np.round(200 * rates).astype(int), np.random.default_rng(2), 9000, exact=True)
    lift = cycle_curves(fit(planted, "events", terms="cycle(10)"))["lift"]
    assert list(lift) == pytest.approx(rates[:10] / rates.mean() - 1, abs=0.005)


def test_the_lower_limit_of_a_faint_cycles_amplitude_is_zero():
    register = log_with(np.full(70, 5), np.random.default_rng(0), 200)
    (week,) = cycle_peaks(fit(register, "events", terms="cycle(7)")).itertuples()
    assert week.amplitude < 1.96 * week.amplitude_se and week.amplitude_low == 0
