import numpy as np
import pandas as pd
import pytest

from estimation import cycles, fit, read, simulate_interactions, simulate_register


def test_the_planted_size_and_effects_are_recovered():
    register = read(simulate_register(100_000, seed=3), start="2004-01-01", end="2006-12-31")
    result = fit(
        register, "events", terms="sex + age_bands(birth_date, 18, 30, 40, 50) + cycle(7) + cycle(365.25) + trend()"
    )
    assert abs(result.estimate - 100_000) < 3 * result.se
    for cycle, (amplitude, peak) in zip(cycles(result).itertuples(), ((0.12, 5), (0.08, 196)), strict=True):
        assert abs(cycle.amplitude - amplitude) < 3 * cycle.amplitude_se
        assert abs(cycle.peak - peak) < 3 * cycle.peak_se
    ages, table = np.array([-0.55, 0.2, 0.3, 0.15, -0.2]), result.coefficients.iloc[[0, 1, 2, 3, 4, 5, -1]]
    women = -8.61 + 0.63 + ages[0]
    planted = [women, -0.63, *(ages[1:] - ages[0]), 0.12]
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


def test_people_are_numbered_from_one_and_a_seed_repeats_the_log():
    for make in (simulate_register, simulate_interactions):
        assert set().union(*(make(2, seed)["id"] for seed in range(20))) == {1, 2}
        assert make(500).equals(make(500, seed=1))
