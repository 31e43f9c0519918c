import math

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from statsmodels.tools.numdiff import approx_fprime

from estimation import MODELS, InputError, ModelSpec, fit, read
from estimation.counts.jet import Jet
from estimation.simulation.turnover import SAMPLE_SIZE, START, detention_sample, simulate_turnover
from estimation.turnover.likelihood import OpenLikelihood
from estimation.turnover.rates import EqualRates, ExponentialRates
from tests.estimation.by_hand import codes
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


def test_where_nobody_leaves_the_chance_of_a_record_is_the_closed_models():
    rate, staying = Jet(np.log([[0.7]])), Jet(np.array([[-30.0]]))
    assert np.exp(EqualRates(rate, staying).recorded().value) == pytest.approx(1 - math.exp(-0.7))
    assert np.exp(ExponentialRates(rate, staying).recorded().value) == pytest.approx(0.7 / 1.7)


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


def test_a_closed_population_gives_the_closed_model_whatever_its_calendar():
    registers = [simulated_register(seed, 3000, calendar=CALENDAR) for seed in range(6)]
    pairs = [(fit(register, "open"), fit(register)) for register in registers]
    assert np.median([result.presence.share for result, _ in pairs]) > 0.95
    result, closed = next(pair for pair in pairs if "edge" in codes(pair[0]))
    assert (result.estimate, result.presence.stock) == pytest.approx((closed.estimate,) * 2, rel=1e-4)
    assert (result.presence.mean_stay, result.presence.stay_interval, closed.presence) == (math.inf, None, None)


@pytest.mark.parametrize("name", ["open", "open-geometric"])
def test_without_repeats_on_different_days_there_is_no_estimate(name):
    log = pd.DataFrame({"id": range(50), "date": START + np.arange(50)})
    result = fit(log, name, id="id", date="date")
    assert (result.status, result.presence) == ("unbounded", None)
    with pytest.raises(InputError, match="two different days"):
        fit(pd.concat([log, log]), name, id="id", date="date")


def test_absence_known_beforehand_is_not_used_and_the_fit_says_so():
    log = simulate_turnover(1, 1000, rate=3, stay=120).log
    late = log["id"][log.groupby("id")["date"].transform("min") > "2023-06-01"].unique()
    register = read(log, spells=pd.DataFrame({"id": late, "from": "2023-01-01", "to": "2023-03-01"}))
    assert {"cannot-use", "ever-present"} <= set(codes(fit(register, "open")))


def test_the_sample_is_recovered():
    low, high = fit(register_of(detention_sample()), "open-geometric").intervals["lognormal"]
    assert low < SAMPLE_SIZE < high


def test_the_intervals_of_the_average_day_and_the_stay_are_the_delta_methods():
    result = fit(simulated_register(1, 600, rate=3, stay=120), "open", level=0.9)
    solution, found = result.solution, result.presence

    def stock(theta):
        return (
            solution.problem.weights @ solution.problem.likelihood.inflation(theta[None])[0] / (1 + np.exp(theta[-1]))
        )

    slopes = approx_fprime(solution.theta[0], stock, centered=True)
    # Whether each person is recorded adds the Horvitz-Thompson variance, in people on an average day.
    unseen = found.share**2 * solution.problem.weights @ (solution.inflation**2 - solution.inflation)
    spread = math.sqrt(math.log1p((slopes @ solution.variance @ slopes + unseen) / found.stock**2))
    assert found.stock_interval == pytest.approx(found.stock * np.exp([-1.64485 * spread, 1.64485 * spread]), rel=1e-5)
    leaving = np.exp(solution.theta[0, -1]) * (1 + 1.64485 * np.sqrt(solution.variance[-1, -1]) * np.array([0, 1, -1]))
    assert (found.mean_stay, *found.stay_interval) == pytest.approx(365 / leaving, rel=1e-5)


def test_a_persons_times_are_shares_of_the_window_less_their_spells():
    # Every day of two weeks has one record, so that the clock runs evenly.
    log = pd.DataFrame({"id": [1, 2, 3, 4, 5, 6, 7, 3, 8, 9, 10, 11, 12, 13], "date": START + np.arange(14)})
    spells = pd.DataFrame({"id": 3, "from": START + np.array([3, 8]), "to": START + np.array([4, 10])})
    register = read(log, spells=spells, id="id", date="date", spells_after_record="all")
    problem = MODELS["open"].build(register, ModelSpec(name="open"))
    days = 14 * problem.likelihood.times[:, problem.row_of]
    assert days[:, register.counts == 2].ravel() == pytest.approx([2.5, 5, 3, 3, 3.5])
    assert days[:, register.log.person[register.log.day == 1]].ravel() == pytest.approx([1.5, 0, 0, 0, 12.5])
