import math
import pickle

import pytest

from dashboard.resources import DATA
from estimation import InputError, bootstrap, fit, posterior, read, simulate_register
from estimation.resampling import plan_bootstrap


@pytest.fixture(scope="module")
def dutch():
    return read(DATA / "dutch_by_sex.csv")


def test_polish_interval_is_near_the_slides():
    result = fit(read(DATA / "polish_drivers.csv"), "geometric-hurdle-all")
    assert bootstrap(result, 4000).interval() == pytest.approx((53534, 60489), rel=0.01)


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


def test_chunks_give_the_same_result_in_any_order(dutch):
    plan = plan_bootstrap(fit(dutch, terms="sex"), 1200, "parametric", 7)
    backwards = [pickle.loads(pickle.dumps(chunk))() for chunk in plan.chunks[::-1]]
    assert list(plan.combine(backwards[::-1]).sizes) == list(plan.run().sizes)


def test_posterior_with_gender(dutch):
    found = posterior(dutch, "sex")
    assert (found.median, found.mean, *found.interval()) == pytest.approx((7355, 7379, 6609, 8275), rel=0.01)
    assert found.predictive_p < 0.002
    assert list(found.residuals.fitted[:3]) == pytest.approx([1605.4, 246.3, 26.1], rel=0.01)
    assert found.rhat <= 1.01 and found.ess >= 2000


@pytest.mark.parametrize(("min_rate", "expected"), [(0.030, (14500, 9670, 38400)), (0.0067, (15400, 9750, 120000))])
def test_posterior_with_a_hidden_class(dutch, min_rate, expected):
    found = posterior(dutch, hidden_class="alone", min_rate=min_rate)
    assert (found.median, found.interval().low) == pytest.approx(expected[:2], rel=0.03)
    assert found.interval().high == pytest.approx(expected[2], rel=0.12)
    assert found.predictive_p == pytest.approx(0.46, abs=0.06)
    assert found.rhat <= 1.01 and found.ess >= 2000


def test_no_posterior_where_nobody_recurs():
    with pytest.raises(InputError, match="Only the prior"):
        posterior(read(simulate_register(2000).drop_duplicates("id"), id="id"))


def test_puzas_table_3(dutch):
    fitted = posterior(dutch, hidden_class="alone").residuals.fitted
    assert list(fitted) == pytest.approx([1643.8, 184.7, 38.2, 10.2, 2.5, 0.6], rel=0.02, abs=0.1)
