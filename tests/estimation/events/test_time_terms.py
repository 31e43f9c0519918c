import numpy as np
import pytest

from estimation import InputError, fit, simulate_register
from estimation.events.time_terms import period_name, weekdays
from tests.estimation.events.person_days import AGE, DATES, DAY, EVENTS, REGISTER, Grid, fitted

BUSIEST = np.bincount(DATES.day_of_week, EVENTS.sum(axis=0)).argmax()
CODINGS = {
    "trend()": [(DAY - 29) / 365.25],
    "cycle(10, 2)": [wave(2 * np.pi * DAY / period) for period in (10, 5) for wave in (np.cos, np.sin)],
    "weekday()": [DATES.day_of_week == (BUSIEST + later) % 7 for later in range(1, 7)],
    "after(2024-03-01)": [DATES.month == 3],
}


@pytest.mark.parametrize("terms", CODINGS)
def test_coefficients_belong_to_the_columns_of_the_calendar(terms):
    result = fitted(terms)
    assert result.loglik == pytest.approx(Grid(CODINGS[terms]).loglik(result.coefficients.estimate.to_numpy()))


def test_weekdays_are_named_as_the_calendar_names_them():
    names = [DATES[column][0].day_name() for column in CODINGS["weekday()"]]
    assert list(fitted("weekday()").coefficients.label[1:]) == [f"Day: {name} (against Wednesday)" for name in names]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ("cycle(61)", "longer than the window"),
        ("cycle(4, 2)", "more than two days"),
        ("cycle(50, 13)", "1 to 12 harmonics"),
        ("after(2024-02-01)", "not inside the window"),
        ("after(2024-03-31)", "not inside the window"),
    ],
)
def test_a_term_that_the_window_cannot_hold_is_refused(terms, cause):
    with pytest.raises(InputError, match=cause):
        fitted(terms)


def test_a_weekday_without_events_does_not_break_the_fit():
    log = simulate_register(10_000)
    log = log[log.date.dt.day_of_week != 5]
    assert fit(log, "events", terms="weekday()").estimate == pytest.approx(fit(log).estimate, rel=1e-6)


def test_a_cycle_may_be_a_day_longer_than_the_window():
    assert fitted(f"cycle({len(DAY) + 1})").estimate


def test_periods_are_named():
    assert list(map(period_name, (7, 8, 364, 367, 363, 30.5))) == [
        "weekly",
        "8-day",
        "yearly",
        "yearly",
        "363-day",
        "30.5-day",
    ]


@pytest.mark.parametrize("terms", ["cycle(25, 12)", "cycle(2.5)"])
def test_a_cycle_may_have_twelve_harmonics_and_just_over_two_days_for_each(terms):
    assert fitted(terms).estimate


def test_age_contrasts_are_rs_polynomials_of_the_band():
    result = fitted("age_contrasts(born, 18)")
    assert list(result.coefficients.label) == ["Baseline", "Age, linear"]
    linear = np.where(AGE >= 18, 1, -1) / np.sqrt(2)
    assert result.loglik == pytest.approx(Grid([linear]).loglik(result.coefficients.estimate.to_numpy()))


def test_the_week_starts_on_monday():
    assert list(weekdays(REGISTER.log)) == list(DATES.day_of_week)
