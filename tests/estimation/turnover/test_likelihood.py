import math

import numpy as np
import pytest
from scipy.integrate import quad
from statsmodels.tools.numdiff import approx_fprime

from estimation import MODELS, ModelSpec, fit
from estimation.simulation.turnover import SAMPLE_SIZE, detention_sample, simulate_turnover
from estimation.turnover.likelihood import OpenLikelihood
from estimation.turnover.rates import EqualRates, ExponentialRates
from tests.estimation.situations import CALENDAR, WEEK, assert_recovers, register_of, simulated_register


@pytest.mark.parametrize(("mean", "leaving"), [(2, 3), (0.05, 40), (30, 0.01)])
@pytest.mark.parametrize(
    ("count", "first", "last", "away"), [(1, 0.3, 0.3, 0), (3, 0.1, 0.6, 0.2), (40, 0.01, 0.95, 0)]
)
def test_the_likelihood_equals_the_formula_written_out(mean, leaving, count, first, last, away):
    def person(rate):
        c = rate + leaving

        def unseen(time):
            return (leaving + rate * math.exp(-c * time)) / c

        stayed = math.exp(-leaving * away)
        after = 1 - stayed + stayed * unseen(1 - last - away)
        return unseen(first) * rate**count * math.exp(-c * (last - first)) * after

    def recorded(rate):
        c = rate + leaving
        return rate * leaving / c + (rate / c) ** 2 * (1 - math.exp(-c))

    def averaged(f):
        return quad(lambda u: f(mean * math.exp(u)) * math.exp(u - math.exp(u)), -25, 6, points=range(-9, 6), epsabs=0)[
            0
        ]

    times = np.array([[first, last - first, last - first, away, 1 - last - away]]).T
    for rates, over in ((EqualRates, lambda f: f(mean)), (ExponentialRates, averaged)):
        likelihood = OpenLikelihood(rates, np.array([count]), (np.ones((1, 1)),) * 2, times)
        theta = np.log([[mean, leaving]])
        assert likelihood.evaluate(theta, np.ones((1, 1))).loglik[0] == pytest.approx(
            math.log(over(person) / over(recorded)), abs=1e-5
        )
        assert likelihood.inflation(theta)[0, 0] == pytest.approx((1 + leaving) / over(recorded), rel=1e-6)


@pytest.mark.parametrize("name", ["open", "open-geometric"])
def test_derivatives_match_numerical_ones(name):
    simulated = simulate_turnover(1, 400, rate=3, stay=120, detention=20)
    register = register_of(
        simulated._replace(log=simulated.log.assign(sex=np.where(simulated.log["id"] % 3, "f", "m")))
    )
    problem = MODELS[name].build(register, ModelSpec(name=name, terms="sex"))
    likelihood, theta = problem.likelihood, np.array([0.8, 0.3, 1.2])

    def at(theta):
        return likelihood.evaluate(theta[None], problem.weights[None])

    assert at(theta).score[0] == pytest.approx(approx_fprime(theta, lambda t: at(t).loglik[0], centered=True), rel=1e-5)
    assert -at(theta).information[0] == pytest.approx(
        approx_fprime(theta, lambda t: at(t).score[0], centered=True), rel=1e-4
    )
    slopes = approx_fprime(theta, lambda t: np.log(likelihood.inflation(t[None])[0]), centered=True)
    assert likelihood.sensitivity(theta[None])[0] == pytest.approx(slopes, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("open", {"calendar": CALENDAR}),
        ("open-geometric", {"dispersion": 1, "calendar": CALENDAR}),
        ("open", {"detention": 30, "expelled": 0.2, "calendar": WEEK}),
    ],
)
def test_the_number_ever_present_the_average_day_and_the_stay_are_recovered(name, settings):
    runs = [simulate_turnover(seed, 5000, rate=3, stay=120, **settings) for seed in range(60)]
    fits = [fit(register_of(run), name) for run in runs]
    assert_recovers(fits, 5000)
    stocks = [result.presence.stock_interval for result in fits]
    assert sum(low < run.stock < high for (low, high), run in zip(stocks, runs, strict=True)) >= 52
    assert sum(low < 120 < high for low, high in (result.presence.stay_interval for result in fits)) >= 52


def test_the_sample_is_recovered():
    low, high = fit(register_of(detention_sample()), "open-geometric").intervals["lognormal"]
    assert low < SAMPLE_SIZE < high


@pytest.mark.parametrize(("rate", "stay"), [(3, 120), (6, 30)])
def test_the_solver_starts_within_a_factor_of_two_of_both_rates(rate, stay):
    problem = MODELS["open"].build(simulated_register(1, 3000, rate=rate, stay=stay), ModelSpec(name="open"))
    assert problem.likelihood.starts(problem.weights)[0] == pytest.approx(np.log([rate, 365 / stay]), abs=np.log(2))
