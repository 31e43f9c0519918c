import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.validation import chlebicki, puza
from dashboard.support.resources import DATA
from estimation import InputError, bootstrap, fit, posterior, read, simulate_register
from estimation.bayes import model as bayes
from estimation.resampling import plan_bootstrap


@pytest.fixture(scope="module")
def dutch():
    return read(DATA / "dutch_by_sex.csv")


def test_polish_interval_is_near_the_slides():
    result = fit(read(DATA / "polish_drivers.csv"), "geometric-hurdle-all")
    assert bootstrap(result, 4000).interval() == pytest.approx(chlebicki.INTERVALS[0.95], rel=0.01)


def test_unbounded_replicates_count_as_infinite(shared):
    found = bootstrap(fit(read(shared / "data/dutch_1995.csv"), terms="gender + age + nation"), 2000, by="nation")
    assert found.unbounded / 2000 == pytest.approx(0.38, abs=0.04)
    assert found.interval().high == math.inf
    assert found.subgroups().set_index("level").high["North Africa"] < 1e4


@pytest.mark.parametrize("kind", ["parametric", "semiparametric"])
@pytest.mark.parametrize("model", ["poisson", "geometric-inflated-seen", "chao", "events"])
def test_spread_matches_the_standard_error(model, kind):
    result = fit(simulate_register(20_000), model, terms="cycle(7)" if model == "events" else "")
    sizes = bootstrap(result, 150, kind).sizes
    assert sizes.mean() == pytest.approx(result.estimate, rel=0.05)
    # At the edge where there are no extra one-timers, the spread is one-sided.
    assert "inflated" in model or sizes.std() == pytest.approx(result.se, rel=0.2)


@pytest.fixture(scope="module")
def continuous():
    rng = np.random.default_rng(2)
    x = rng.normal(size=6000)
    counts = rng.geometric(1 / (1 + np.exp(0.4 + 0.3 * x))) - 1
    return read(pd.DataFrame({"count": counts, "x": x})[counts > 0])


@pytest.mark.parametrize("each", [1, 5])
@pytest.mark.parametrize("model", ["poisson", "geometric", "negbin", "geometric-hurdle-seen", "chao"])
def test_new_counts_follow_the_model_with_a_continuous_covariate(continuous, model, each):
    solution = fit(continuous, model, terms="x").solution
    likelihood = solution.problem.likelihood
    people = np.full((12, len(likelihood.counts)), each)
    drawn = np.zeros(500)
    for draw in likelihood.simulate(solution.theta, people, np.random.default_rng(0)):
        assert (np.bincount(draw.origin, draw.weights.sum(axis=0)) == each * len(draw.weights)).all()
        drawn += np.bincount(draw.likelihood.counts, draw.weights.sum(axis=0), 500)
    for count in range(1, 7):
        chance = likelihood.probability(solution.theta, count)
        expected = 12 * each * np.where(np.isnan(chance), likelihood.counts == count, chance).sum()
        assert drawn[count] == pytest.approx(expected, abs=4 * math.sqrt(expected))


@pytest.mark.parametrize("kind", ["parametric", "semiparametric"])
@pytest.mark.parametrize("model", ["geometric", "chao"])
def test_spread_with_a_continuous_covariate(continuous, model, kind):
    result = fit(continuous, model, terms="x")
    sizes = bootstrap(result, 200, kind).sizes
    assert sizes.mean() == pytest.approx(result.estimate, abs=0.3 * result.se)
    assert sizes.std() == pytest.approx(result.se, rel=0.2)


def test_chunks_give_the_same_result_in_any_order(dutch):
    plan = plan_bootstrap(fit(dutch, terms="sex"), 1200, "parametric", 7)
    backwards = [pickle.loads(pickle.dumps(chunk))() for chunk in plan.chunks[::-1]]
    assert list(plan.combine(backwards[::-1]).sizes) == list(plan.run().sizes)


@pytest.mark.parametrize("ratio_columns", [0, 1, 2])
def test_posterior_density_is_the_truncated_mixture_times_the_prior(ratio_columns):
    design, pattern, counts = np.array([[1.0, 0], [1, 1]]), np.array([0, 0, 1, 1]), np.array([1, 3, 1, 2])
    model = bayes.Model(design, np.log([1, 0.5]), ratio_columns, 0, pattern, counts, np.array([40.0, 3, 25, 6]))
    theta = np.random.default_rng(0).normal(0, 0.5, (20, model.size))
    rate, share = map(np.exp, model.classes(theta))
    share /= stats.poisson.sf(0, rate)
    expected = np.log((share[..., pattern] * stats.poisson.pmf(counts, rate[..., pattern])).sum(axis=0)) @ model.weights
    expected += stats.norm.logpdf(theta[:, :2], 0, bayes.PRIOR_SD).sum(axis=1)
    if ratio_columns:
        expected += stats.norm.logpdf(np.linalg.solve(design, np.log(share[1] / share[0]).T), 0, bayes.PRIOR_SD).sum(0)
        centre = [bayes.RATIO_PRIOR_MEAN, 0][:ratio_columns]
        expected += stats.norm.logpdf(theta[:, 4:], centre, bayes.RATIO_PRIOR_SD).sum(axis=1)
    assert np.ptp(model.log_density(theta) - expected) < 1e-9


def test_posterior_with_gender(dutch):
    found = posterior(dutch, "sex")
    assert (found.median, found.mean, *found.interval()) == pytest.approx((7355, 7379, 6609, 8275), rel=0.01)
    assert found.predictive_p < 0.002
    assert list(found.residuals.fitted[:3]) == pytest.approx(puza.TABLE_2[:3], rel=0.01)
    assert found.rhat <= 1.01 and found.ess >= 2000


@pytest.mark.parametrize(("min_rate", "expected"), [(0.030, (14500, 9670, 38400)), (0.0067, (15400, 9750, 120000))])
def test_posterior_with_a_hidden_class(dutch, min_rate, expected):
    found = posterior(dutch, hidden_class="alone", min_rate=min_rate)
    assert (found.median, found.interval().low) == pytest.approx(expected[:2], rel=0.03)
    assert found.interval().high == pytest.approx(expected[2], rel=0.12)
    assert found.predictive_p == pytest.approx(0.46, abs=0.06)
    assert found.rhat <= 1.01 and found.ess >= 2000


def test_no_posterior_where_nobody_recurs():
    with pytest.raises(InputError, match="assumptions alone"):
        posterior(read(simulate_register(2000).drop_duplicates("id"), id="id"))


def test_puzas_table_3(dutch):
    fitted = posterior(dutch, hidden_class="alone").residuals.fitted
    assert list(fitted) == pytest.approx(puza.TABLE_3, rel=0.02, abs=0.1)
