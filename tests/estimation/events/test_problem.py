import pandas as pd
import pytest

from estimation import InputError, fit, simulate_register
from tests.estimation.events.person_days import AT_RISK, EVENTS, MALE, fitted


def test_a_log_without_dates_is_refused():
    with pytest.raises(InputError, match="a person and a date"):
        fit(pd.DataFrame({"id": ["a", "a", "b"]}), "events")


def test_the_order_of_the_rows_does_not_matter():
    log, terms = simulate_register(5000), "sex + age_bands(birth_date, 30) + trend()"
    first, second = (fit(rows, "events", terms=terms) for rows in (log, log.sample(frac=1, random_state=0)))
    assert (first.estimate, first.se, first.loglik) == pytest.approx((second.estimate, second.se, second.loglik))


def test_days_at_risk_are_the_poisson_models_exposure():
    people = pd.DataFrame({"count": EVENTS.sum(axis=1), "exposure": AT_RISK.sum(axis=1), "male": MALE[:, 0] * 1})
    events, counts = fitted("sex"), fit(people, terms="male")
    assert (events.estimate, events.se) == pytest.approx((counts.estimate, counts.se))
    assert list(events.coefficients.estimate) == pytest.approx(list(counts.coefficients.estimate), abs=1e-6)
