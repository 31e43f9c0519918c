import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

from estimation import InputError, fit, read, simulate_register
from tests.estimation.events.person_days import AGE, AWAY, COS, EVENTS, MALE, SIN, Grid, fitted
from tests.estimation.situations import simulated_register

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


def test_the_derivatives_on_two_clocks_match_numerical_ones():
    solution = fit(simulated_register(1, 200, rate=2, detention=60), "events", terms="trend()").solution
    model, weights, theta = solution.problem.likelihood, solution.problem.weights[None], solution.theta[0] + 0.1

    def at(theta):
        return model.evaluate(theta[None], weights)

    assert at(theta).score[0] == pytest.approx(approx_fprime(theta, lambda t: at(t).loglik[0], centered=True), rel=1e-6)
    assert -at(theta).information[0] == pytest.approx(approx_fprime(theta, lambda t: at(t).score[0], centered=True))
    assert weights[0] @ model.row_scores(theta[None], weights) == pytest.approx(at(theta).score[0])
    slopes = approx_fprime(theta, lambda t: np.log(model.inflation(t[None])[0]), centered=True)
    assert model.sensitivity(theta[None])[0] == pytest.approx(slopes, abs=1e-6)


def test_the_means_on_two_clocks_are_the_rate_times_the_days():
    register = simulated_register(1, 200, rate=2, detention=60)
    result = fit(register, "events")
    found, yearly = (
        result.solution.problem.likelihood.poisson_rates(result.solution.theta),
        365 * result.coefficients.ratio[0],
    )
    assert (found.mean, found.full_mean) == (pytest.approx(yearly * register.exposure), pytest.approx(yearly))


@pytest.mark.parametrize("rate", [0.5, 3])
def test_the_solver_starts_near_the_rate(rate):
    solution = fit(simulated_register(1, 600, rate=rate), "events").solution
    assert solution.problem.likelihood.starts(solution.problem.weights) == pytest.approx(solution.theta, abs=0.12)


def test_a_number_with_many_values_that_interacts_with_time_is_refused(monkeypatch):
    log = simulate_register(300)
    monkeypatch.setenv("DARKFIGURE_MAX_DESIGN_CELLS", "1000000")
    assert fit(log, "events", terms="sex * cycle(7)").observed
    with pytest.raises(InputError, match="put it in bands"):
        fit(log.assign(x=log["id"] / 7), "events", terms="x * cycle(7)")
