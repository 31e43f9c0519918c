import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dashboard.support.resources import DATA
from estimation import InputError, ModelSpec, read, simulate, summarise
from estimation.simulation.from_answer import _gamma_population, population_of
from estimation.simulation.from_fit import cell_chances

DUTCH = read(DATA / "dutch_by_sex.csv")


@pytest.mark.parametrize(("dispersion", "stopped"), [(0.5, 0), (2, 0), (1, 0.4)])
def test_a_gamma_population_is_recovered_from_its_expected_counts(dispersion, stopped):
    people = 1e6 * stats.nbinom.pmf(np.arange(1, 60), 1 / dispersion, 1 / (1 + 0.7 * dispersion))
    people = np.array([people[0] + stopped * people[1:].sum(), *(1 - stopped) * people[1:]]).round()
    register = read(pd.DataFrame({"count": range(1, 60), "people": people})[people > 0], count="count", weight="people")
    found = _gamma_population(register, np.full(len(register.counts), 1e6 / register.observed), stopping=stopped > 0)
    assert (found.dispersion, found.stopped, *found.rates) == pytest.approx((dispersion, stopped, 0.7), abs=0.01)


@pytest.mark.parametrize("pin", [None, ModelSpec(terms="sex"), ModelSpec(name="chao")])
def test_the_population_has_the_answers_size_and_gives_back_the_register(pin):
    answer = summarise(DUTCH, repeats_blocked="no", pin=pin)
    population, _, _ = population_of(answer)
    assert population.people.sum() == round(answer.central)
    expected = population.people @ cell_chances(population, "none", 0, 1)[:, 0]
    assert expected[1:].sum() == pytest.approx(1880, rel=0.005)


def test_a_model_that_is_the_answer_is_scored_as_that_model():
    answer = summarise(DUTCH, pin=ModelSpec(name="geometric", terms="sex"))
    results = simulate("mine", answer=answer, replicates=10).results.set_index("method")
    for column in ("median_estimate", "coverage"):
        assert results.loc["answer", column] == pytest.approx(results.loc["geometric", column], rel=1e-4)


def test_the_rule_holds_where_the_poisson_fails():
    results = simulate("mine", answer=summarise(DUTCH, repeats_blocked="no"), replicates=25).results
    coverage = results.set_index("method")["coverage"]
    assert coverage["answer"] >= 0.8 > coverage["poisson"]


def test_no_estimate_gives_no_population():
    with pytest.raises(InputError, match="no population"):
        population_of(summarise(read(pd.DataFrame({"count": [1] * 30}), count="count")))


def test_each_group_gets_the_rate_at_which_its_share_is_recorded():
    chances = [stats.nbinom.pmf(np.arange(1, 60), 1, 1 / (1 + rate)) for rate in (0.3, 1.2)]
    table = pd.DataFrame({"count": [*range(1, 60)] * 2, "people": (1e6 * np.ravel(chances)).round()})
    table["area"] = np.repeat(["a", "b"], 59)
    register = read(table[table["people"] > 0], count="count", weight="people")
    found = _gamma_population(register, np.where(register.column("area") == "a", 1.3 / 0.3, 2.2 / 1.2), stopping=False)
    assert (*found.people, *found.rates, found.dispersion) == pytest.approx((1e6, 1e6, 0.3, 1.2, 1), rel=1e-3)
    assert found.design.ravel() == pytest.approx([1, -np.log(2), 1, np.log(2)], rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "blocked"),
    [({}, "no"), ({"repeats_blocked": "yes"}, "yes"), ({"pin": ModelSpec(name="geometric-hurdle-all")}, "yes")],
)
def test_people_are_stopped_only_where_the_answer_assumes_it(settings, blocked):
    population, rule, _ = population_of(summarise(DUTCH, **settings))
    assert (rule.repeats_blocked, population.stopped > 0) == (blocked, blocked == "yes")
