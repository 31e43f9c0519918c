import numpy as np
import pandas as pd
import pytest

from estimation import cycles, fit, read, simulate_interactions, simulate_register
from estimation.simulation import registers as simulated


def test_the_planted_size_and_effects_are_recovered():
    register = read(simulate_register(100_000, seed=3), start="2004-01-01", end="2006-12-31")
    result = fit(
        register, "events", terms="sex + age_bands(birth_date, 18, 30, 40, 50) + cycle(7) + cycle(365.25) + trend()"
    )
    assert abs(result.estimate - 100_000) < 3 * result.se
    for cycle, (amplitude, peak) in zip(cycles(result).itertuples(), (simulated.WEEK, simulated.SEASON), strict=True):
        assert abs(cycle.amplitude - amplitude) < 3 * cycle.amplitude_se
        assert abs(cycle.peak - peak) < 3 * cycle.peak_se
    ages, table = simulated.AGE_EFFECTS, result.coefficients.iloc[[0, 1, 2, 3, 4, 5, -1]]
    women = simulated.BASELINE + simulated.FEMALE_EFFECT + ages[0]
    planted = [women, -simulated.FEMALE_EFFECT, *(ages[1:] - ages[0]), simulated.TREND]
    assert ((table.estimate - planted).abs() < 3 * table.se).all()


@pytest.mark.parametrize("make", [simulate_register, simulate_interactions])
def test_the_log_covers_three_years_of_people_aged_one_to_sixty_five_of_whom_most_are_women(make):
    log = make()
    assert log["date"].is_monotonic_increasing
    assert [str(day.date()) for day in log["date"].iloc[[0, -1]]] == ["2004-01-01", "2006-12-31"]
    assert (log["id"].min(), log["id"].max()) == pytest.approx((1, 211_000), abs=20)
    ages = (pd.Timestamp("2004-01-01") - log["birth_date"]).dt.days / 365
    assert (ages.min(), ages.max()) == pytest.approx((1, 65), abs=0.02)
    # Seven in ten are women, and they are reported e^0.63 times as often.
    assert (log["sex"] == "Female").mean() == pytest.approx(1 / (1 + 3 / 7 * np.exp(-0.63)), abs=0.006)


def test_a_quarter_of_the_reports_come_from_a_district_drawn_afresh():
    log = simulate_register()
    pairs = log.assign(before=log.groupby("id")["district"].shift()).dropna()
    assert (pairs["district"] != pairs["before"]).mean() == pytest.approx((1 - 0.75**2) / 2, abs=0.015)
    assert (log["district"] == "North").mean() == pytest.approx(0.5, abs=0.01)
