import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

from estimation import fit, read, simulate_register
from tests.estimation.events.person_days import AGE, AWAY, COS, EVENTS, MALE, SIN, Grid, fitted

MODELS = {
    "away + cycle(7)": [AWAY, COS, SIN],
    "sex * cycle(7)": [MALE, COS, SIN, MALE * COS, MALE * SIN],
    "age_bands(born, 18)": [AGE >= 18],
}


@pytest.mark.parametrize("terms", MODELS)
def test_a_fit_is_the_maximum_on_the_person_by_day_grid(terms):
    result, grid = fitted(terms), Grid(MODELS[terms])
    beta = result.coefficients.estimate.to_numpy()
    variance, chances = grid.variance(beta), grid.chances(beta)
    assert result.loglik == pytest.approx(grid.loglik(beta))
    assert grid.scores(beta).sum(axis=0) == pytest.approx(0, abs=1e-3)
    assert list(result.coefficients.se) == pytest.approx(np.sqrt(np.diag(variance)), rel=1e-4)
    assert result.estimate == pytest.approx((1 / chances).sum())
    slope = approx_fprime(beta, lambda b: (1 / grid.chances(b)).sum(), centered=True)
    assert result.se**2 == pytest.approx(slope @ variance @ slope + ((1 - chances) / chances**2).sum(), rel=1e-4)


def test_the_sandwich_is_that_of_the_grid():
    table, grid = fitted("away + cycle(7)", covariance="sandwich").coefficients, Grid([AWAY, COS, SIN])
    pulls = grid.scores(table.estimate.to_numpy()) @ grid.variance(table.estimate.to_numpy())
    assert list(table.se) == pytest.approx(np.linalg.norm(pulls, axis=0), rel=1e-4)


def test_fitted_frequencies_are_truncated_poisson():
    result = fitted("away + cycle(7)")
    means = Grid([AWAY, COS, SIN]).rates(result.coefficients.estimate.to_numpy()).sum(axis=1)
    table = result.frequencies()
    expected = [(stats.poisson.pmf(count, means) / stats.poisson.sf(0, means)).sum() for count in table["count"]]
    assert list(table.fitted) == pytest.approx(expected)


def test_without_time_it_is_the_poisson_model():
    register = read(simulate_register(5000))
    events, counts = fit(register, "events", terms="sex + cycle(7)"), fit(register, terms="sex")
    assert (events.estimate, events.se) == pytest.approx((counts.estimate, counts.se))
    assert events.overdispersion.p == pytest.approx(counts.overdispersion.p, rel=1e-4)


def test_simulated_logs_have_the_events_that_the_model_expects():
    solution = fitted("away + cycle(7)").solution
    likelihood, people = solution.problem.likelihood, np.ones((300, len(EVENTS)), int)
    draws = likelihood.simulate(solution.theta, people, np.random.default_rng(0))
    totals = np.array([draw.weights[0] @ draw.likelihood.events for draw in draws])
    # At the maximum, the expected sums of the design are the observed ones.
    gaps = (totals.mean(axis=0) - likelihood.events.sum(axis=0)) / stats.sem(totals)
    assert np.abs(gaps).max() < 4
