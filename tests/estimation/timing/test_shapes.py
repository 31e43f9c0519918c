import numpy as np
import pytest
import statsmodels.api as sm

from estimation import fit, read
from estimation.events.time_terms import WEEKDAYS
from estimation.timing.effects import cycle_peaks
from estimation.timing.loadings import waves
from estimation.timing.shapes import shape_tests, with_better_shapes
from tests.estimation.timing.logs import log_with, wave


def test_the_statistic_is_the_score_test_of_a_poisson_regression_on_daily_counts():
    register = log_with(np.tile([20, 22, 28, 22, 20, 16, 17], 12), np.random.default_rng(3))
    counts, columns = np.bincount(register.log.day), sm.add_constant(waves(np.arange(84), 7, 3))
    simple = sm.GLM(counts, columns[:, :3], sm.families.Poisson()).fit()
    score = float(np.ravel(simple.score_test(exog_extra=columns[:, 3:])[0])[0])
    dispersion = max(1, (simple.pearson_chi2 - score) / (84 - 7))
    (test,) = shape_tests(fit(register, "events", terms="cycle(7)")).itertuples()
    assert (test.statistic, test.df) == (pytest.approx(score / dispersion, rel=1e-4), 4)


def test_one_wave_is_kept_where_it_is_true_however_noisy_the_days():
    rng = np.random.default_rng(1)
    fits = [
        fit(log_with(rng.gamma(5, 3, 140) * np.exp(0.4 * wave(140, 7, 2)), rng, 800), "events", terms="cycle(7)")
        for _ in range(20)
    ]
    assert sum(with_better_shapes(result) is not result for result in fits) <= 1


def test_a_cycle_gets_the_harmonics_that_it_has_in_its_interactions_too():
    rates = 10 * np.exp(0.3 * wave(600, 30, 5) + 0.3 * wave(600, 15, 9))
    result = fit(log_with([rates, rates], np.random.default_rng(2)), "events", terms="group * cycle(30)")
    assert with_better_shapes(result).spec.terms == "group + cycle(30, 2) + group:cycle(30, 2)"


@pytest.mark.parametrize(("name", "busiest"), [("shelter_intakes", "Wednesday"), ("online_retail_events", "Thursday")])
def test_real_weeks_peak_on_their_busiest_day(shared, name, busiest):
    register = read(shared / f"data/{name}.csv")
    (week,) = cycle_peaks(with_better_shapes(fit(register, "events", terms="cycle(7)"))).itertuples()
    assert WEEKDAYS[(register.log.start.weekday() + round(week.peak)) % 7] == busiest
    assert week.term == "weekday()" and np.isnan(week.peak_se)


@pytest.mark.parametrize(
    ("term", "df"),
    [("cycle(30)", [6]), ("cycle(30, 3)", [2]), ("cycle(30, 4)", []), ("cycle(6)", [2]), ("cycle(4)", [])],
)
def test_the_free_shape_has_four_harmonics_or_all_that_the_period_holds(term, df):
    result = fit(log_with(np.full(120, 10), np.random.default_rng(4), 500), "events", terms=term)
    assert list(shape_tests(result)["df"]) == df


def test_one_wave_is_given_up_at_one_percent():
    def tested(bump):
        register = log_with(
            np.tile([100, 100, 100 + bump, 100, 100, 100, 100], 4), np.random.default_rng(0), exact=True
        )
        return shape_tests(fit(register, "events", terms="cycle(7)")).iloc[0]

    kept, dropped = tested(27), tested(30)
    assert 0.005 < dropped["p"] < 0.01 < kept["p"] < 0.02
    assert (kept["better"], dropped["better"]) == ("cycle(7)", "weekday()")
