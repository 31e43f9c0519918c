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
