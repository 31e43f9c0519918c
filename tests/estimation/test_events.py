import numpy as np
import pandas as pd
import pytest

from estimation import InputError, cycle_tests, cycles, fit, periodogram, read, recorded_events, simulate_register
from estimation.events.timeline import birthdays
from estimation.simulation import registers as simulated

WINDOW = {"start": "2004-01-01", "end": "2006-12-31"}


@pytest.fixture(scope="module")
def register():
    return read(simulate_register(60_000, seed=3), **WINDOW)


def test_simulated_size_and_cycle_are_recovered(register):
    result = fit(
        register, "events", terms="sex + age_bands(birth_date, 18, 30, 40, 50) + cycle(7) + cycle(365.25) + trend()"
    )
    week = cycles(result).iloc[0]
    assert abs(result.estimate - 60_000) < 3 * result.se
    assert abs(week.amplitude - simulated.WEEK[0]) < 3 * week.amplitude_se
    assert abs(week.peak - simulated.WEEK[1]) < 3 * week.peak_se
    days = recorded_events(result, "weekday")
    assert days.fitted.sum() == pytest.approx(days.observed.sum())
    for name in ("sex", "age_bands(birth_date, 18, 30, 40, 50)"):
        parts = recorded_events(result, "weekday", name).groupby("level")[["observed", "fitted"]].sum()
        assert list(parts.fitted) == pytest.approx(list(parts.observed))
    assert cycle_tests(result)[7].p < 1e-6
    assert periodogram(register).nlargest(1, "power").period.item() == pytest.approx(7, abs=0.05)


def test_a_weekday_without_events_does_not_break_the_fit():
    log = simulate_register(10_000)
    log = log[log.date.dt.day_of_week != 5]
    assert fit(log, "events", terms="weekday()").estimate == pytest.approx(fit(log).estimate, rel=1e-6)


def test_a_leap_day_birthday_falls_on_the_first_of_march():
    assert str(birthdays(np.array(["1988-02-29"], "datetime64[D]"), [18])[0, 0]) == "2006-03-01"


def test_an_event_out_of_risk_is_refused():
    log = pd.DataFrame({"id": ["a", "a", "b"], "date": ["2024-01-01", "2024-01-20", "2024-02-01"]})
    spells = pd.DataFrame({"id": ["a"], "from": ["2024-01-10"], "to": ["2024-01-25"]})
    with pytest.raises(InputError, match="out of risk, the first in row 2"):
        fit(read(log, spells=spells), "events")


def test_shared_cycles_leave_the_size_alone(register):
    assert fit(register, "events", terms="sex + cycle(7)").estimate == pytest.approx(
        fit(register, terms="sex").estimate
    )


def test_an_event_related_column_is_left_out_unless_a_coding_is_chosen(register):
    plain, asked = fit(register), fit(register, terms="district")
    assert asked.estimate == plain.estimate
    assert "event-related" in [note.code for note in asked.notes]
    assert fit(register, terms="district", event_coding="two-dummies").estimate > plain.estimate


def test_a_cycle_longer_than_the_window_is_refused(register):
    with pytest.raises(InputError, match="longer than the window"):
        fit(register, "events", terms="cycle(2000)")


def test_spells_match_the_person_by_day_grid():
    rng, day = np.random.default_rng(0), np.arange(60)
    dates, first = pd.date_range("2024-02-01", periods=60), rng.integers(0, 40, 300)
    away = (day >= first[:, None]) & (day < first[:, None] + 15)
    at_risk = ~(away & (np.arange(300) % 2 == 0)[:, None])
    grid = rng.poisson(0.03 * (1 + away) * at_risk)
    person, when = np.nonzero(grid)
    log = pd.DataFrame({"id": person, "date": dates[when]}).loc[np.repeat(np.arange(len(person)), grid[person, when])]
    spells = pd.DataFrame(
        {"id": range(300), "from": dates[first], "to": dates[first + 14], "at risk": ["no", "yes"] * 150, "away": 1}
    )
    result = fit(read(log, spells=spells, start="2024-02-01", end="2024-03-31"), "events", terms="away + cycle(7)")
    b, seen = result.coefficients.estimate, grid.sum(axis=1) > 0
    log_rate = (b[0] + b[1] * away + b[2] * np.cos(2 * np.pi * day / 7) + b[3] * np.sin(2 * np.pi * day / 7))[seen]
    total = (np.exp(log_rate) * at_risk[seen]).sum(axis=1)
    assert result.loglik == pytest.approx((grid[seen] * log_rate).sum() - np.log(np.expm1(total)).sum())
    assert result.estimate == pytest.approx((1 / -np.expm1(-total)).sum())
