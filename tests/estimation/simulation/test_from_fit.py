from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from dashboard.support.resources import DATA
from estimation import InputError, ModelSpec, fit, read
from estimation.simulation.from_fit import Population, cell_chances, population_like, run_batch

RATES, COUNTS = np.array([0.4, 1.2]), np.arange(6)
TWO = Population(np.array([3000, 2000]), RATES, np.array([[1.0, 0], [1, 1]]), np.zeros(2), 0, 0)
POISSON = stats.poisson.pmf(COUNTS, RATES[:, None])


def test_a_longer_period_multiplies_the_rates():
    assert cell_chances(TWO, "none", 0.5, 2)[:, 0, :6] == pytest.approx(stats.poisson.pmf(COUNTS, 2 * RATES[:, None]))


def test_heterogeneity_gives_the_negative_binomial():
    shape = 1 / (0.2 + 2 * 0.25)
    found = cell_chances(replace(TWO, dispersion=0.2), "heterogeneity", 0.25, 1)[:, 0, :6]
    assert found == pytest.approx(stats.nbinom.pmf(COUNTS, shape, shape / (shape + RATES[:, None])), rel=1e-3)


def test_one_inflation_stops_a_share_of_the_repeaters():
    found, go_on = cell_chances(replace(TWO, stopped=0.25), "one-inflation", 0.5, 1)[:, 0], 0.75 * 0.6
    assert found[:, 0] == pytest.approx(POISSON[:, 0])
    assert found[:, 2:6] == pytest.approx(go_on * POISSON[:, 2:])


def test_contagion_raises_the_rate_after_the_first_record():
    def chance(count, rate):
        return integrate.quad(
            lambda t: rate * np.exp(-rate * t) * stats.poisson.pmf(count - 1, 2.5 * rate * (1 - t)), 0, 1
        )[0]

    expected = [[np.exp(-rate), *(chance(count, rate) for count in range(1, 6))] for rate in RATES]
    # The midpoint rule in 12 steps errs by about 1 / (24 × 12²) times the change in slope, which is up to 4.1 here.
    assert cell_chances(TWO, "contagion", 0.5, 1)[:, 0, :6] == pytest.approx(np.array(expected), abs=5 / (24 * 12**2))


def test_movers_are_filed_where_most_of_their_records_were():
    expected = np.zeros((2, 6))
    for home in range(6):
        for away in range(6 - home):
            expected[int(away > home), home + away] += 0.3 * stats.poisson.pmf([home, away], RATES / 2).prod()
    expected[0] += 0.7 * POISSON[0]
    assert cell_chances(TWO, "movers", 0.3, 1)[0, :, :6] == pytest.approx(expected)


def test_the_population_is_the_one_that_the_fit_estimates():
    register = read(DATA / "dutch_by_sex.csv")
    population, _ = population_like(register, ModelSpec(terms="sex"))
    # Van der Heijden et al. (2003), Table 5.
    assert population.people.sum() == pytest.approx(7319, abs=1)
    assert np.log(population.rates) == pytest.approx(np.cumsum(fit(register, terms="sex").coefficients.estimate))
    assert (population.dispersion, population.stopped) == (0, 0)


@pytest.mark.parametrize(("model", "dispersion", "stopped"), [("negbin", 0.5, 0), ("geometric-inflated-seen", 1, 0.3)])
def test_the_shape_of_an_exact_table_is_recovered(model, dispersion, stopped):
    counts = np.arange(1, 50)
    chances = stats.nbinom.pmf(counts, 1 / dispersion, 1 / (1 + 1.5 * dispersion))
    chances = (1 - stopped) * chances + stopped * chances.sum() * (counts == 1)
    register = read(pd.DataFrame({"count": counts, "people": (1e7 * chances).round()}))
    found, _ = population_like(register, ModelSpec(name=model))
    assert (*found.people, *found.rates, found.dispersion, found.stopped) == pytest.approx(
        (1e7, 1.5, dispersion, stopped), rel=1e-3
    )


def test_a_replicate_gets_the_estimates_that_a_user_would():
    # With one count in each pattern, the draw is certain.
    people, chances = np.array([500, 160, 60, 25, 10, 4]), np.zeros((6, 2, 7))
    chances[range(6), 0, range(1, 7)] = 1
    population = Population(people, np.ones(6), np.ones((6, 1)), np.zeros(6), 0, 0)
    register = read(pd.DataFrame({"count": range(1, 7), "people": people}))
    for model, found in run_batch(population, chances, 1, np.random.SeedSequence(0)).items():
        result = fit(register, model)
        assert found[:, 0] == pytest.approx([result.estimate, *result.intervals["lognormal"]], rel=1e-3), model


def test_many_patterns_are_thinned_to_a_hundred_quantiles_of_the_rate():
    rng = np.random.default_rng(0)
    x = rng.normal(size=3000)
    people = pd.DataFrame({"count": rng.poisson(np.exp(0.4 * x)), "x": x}).query("count > 0")
    result = fit(people, terms="x")
    rates = np.exp(np.polyval(result.coefficients.estimate[::-1], people.x))
    middles = np.quantile(rates, np.arange(0.005, 1, 0.01), weights=-1 / np.expm1(-rates), method="inverted_cdf")
    found, _ = population_like(result.register, result.spec)
    assert (found.rates, found.people.sum()) == (pytest.approx(middles), round(result.estimate))
    assert np.ptp(found.people) <= 1


def test_times_at_risk_are_part_of_the_rates():
    frame = pd.DataFrame({"count": [1, 2, 1, 2], "people": [300, 40, 200, 90], "exposure": [1, 1, 3, 3]})
    found, _ = population_like(read(frame), ModelSpec())
    assert found.rates == pytest.approx(fit(frame).coefficients.ratio[0] * np.array([1, 3]))


def test_rates_over_fifty_and_models_without_an_estimate_are_refused():
    busy = replace(TWO, rates=np.array([1, 25.0]))
    assert cell_chances(busy, "none", 0, 2)[1, 0, :90] == pytest.approx(stats.poisson.pmf(range(90), 50))
    with pytest.raises(InputError, match="Shorten the period"):
        cell_chances(busy, "none", 0, 2.02)
    with pytest.raises(InputError, match="no population to simulate"):
        population_like(read(pd.DataFrame({"count": [1] * 9})), ModelSpec())


@pytest.mark.parametrize(("violation", "dispersion"), [("none", 2), ("heterogeneity", 0), ("contagion", 0.5)])
def test_the_table_of_chances_holds_all_but_a_sliver_of_the_tail(violation, dispersion):
    assert cell_chances(replace(TWO, dispersion=dispersion), violation, 1, 2)[:, 0, -1].max() < 1e-5


def test_movers_are_drawn_into_the_group_at_the_other_end():
    chances = np.zeros((2, 2, 3))
    chances[0, 1, 2] = chances[1, 0, 1] = 1

    def cells(population, pattern, counts, weights):
        return [(*cell, people) for *cell, people in zip(pattern, counts, weights[0], strict=True) if people]

    assert run_batch(TWO, chances, 1, np.random.SeedSequence(0), cells)["answer"] == [(1, 1, 2000), (1, 2, 3000)]


@pytest.mark.parametrize("dispersion", [0.002, 0.05, 2, 8])
def test_any_dispersion_gives_the_negative_binomial(dispersion):
    found = cell_chances(replace(TWO, dispersion=dispersion), "none", 0, 1)[:, 0, :6]
    assert found == pytest.approx(
        stats.nbinom.pmf(COUNTS, 1 / dispersion, 1 / (1 + dispersion * RATES[:, None])), rel=2e-3
    )


def test_movers_among_unequal_people_are_recorded_at_the_mean_of_the_two_rates():
    found = cell_chances(replace(TWO, dispersion=1), "movers", 1, 1).sum(axis=1)[:, :6]
    assert found == pytest.approx(np.tile(stats.nbinom.pmf(COUNTS, 1, 1 / 1.8), (2, 1)), rel=2e-3)
