import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dashboard.support.resources import DATA
from estimation import InputError, ModelSpec, fit, read, simulate, summarise
from estimation.simulation.from_answer import Rule, _gamma_population, population_of
from estimation.simulation.from_fit import Population, cell_chances
from tests.estimation.situations import simulated_register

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


@pytest.mark.parametrize("pin", [None, ModelSpec(terms="sex"), ModelSpec()])
def test_the_rule_gives_a_replicate_what_a_user_would_get_and_no_figure_without_repeats(pin):
    people = np.array([[366.0, 24, 6, 1279, 159, 31], [9, 0, 0, 9, 0, 0], [0] * 6])
    population = Population(np.ones(2), np.ones(2), np.array([[1.0, 0], [1, 1]]), np.log([1, 1.5]), 0, 0)
    pattern, counts = np.repeat([0, 1], 3), np.tile([1, 2, 3], 2)
    frame = pd.DataFrame({"count": counts, "people": people[0], "sex": 1.0 * pattern, "exposure": 1 + pattern / 2})
    answer, found = (
        summarise(frame, repeats_blocked="no", pin=pin),
        Rule("no", pin)(population, pattern, counts, people),
    )
    assert found[:, 0] == pytest.approx([answer.central, *answer.range])
    assert np.isinf(found[:, 1:]).all()


def test_many_weights_make_twelve_groups_with_equal_numbers_recorded():
    register = read(pd.DataFrame({"count": np.resize([1, 1, 2], 120)}))
    weights = np.linspace(9, 2, 120)
    found = _gamma_population(register, weights[::-1], stopping=False)
    assert found.people == pytest.approx(weights.reshape(12, 10).sum(axis=1), abs=1)


@pytest.mark.parametrize(("people", "dispersion"), [([1, 300], 8), ([1000, 1], 0)])
def test_counts_that_no_gamma_gives_get_the_nearest_allowed(people, dispersion):
    register = read(pd.DataFrame({"count": [1, 2], "people": people}))
    assert _gamma_population(register, np.full(2, 3.0), stopping=False).dispersion == pytest.approx(
        dispersion, abs=1e-4
    )


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        (ModelSpec(name="geometric"), "follow this model"),
        (ModelSpec(name="poisson-inflated-seen"), "follow this model"),
        (ModelSpec(name="chao"), "about 9,270"),
        (ModelSpec(firth=True), "gamma distribution"),
    ],
)
def test_a_note_says_what_the_population_was_made_from(pin, words):
    assert words in population_of(summarise(DUTCH, pin=pin))[2][0].message


def test_a_dated_model_is_tried_without_dates_and_an_open_one_is_refused():
    register = simulated_register(1, 500, rate=3, stay=120)
    population, rule, _ = population_of(summarise(register, pin=ModelSpec(name="events")))
    assert (rule.pin.name, population.people.sum()) == ("poisson", round(fit(register).estimate))
    with pytest.raises(InputError, match="do not come and go"):
        population_of(summarise(register, pin=ModelSpec(name="open")))
