import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from estimation import cycle_tests, cycles
from estimation.timing.cycles import time_tests
from tests.estimation.events.person_days import AWAY, COS, DAY, SIN, Grid, fitted


def test_amplitude_and_peak_describe_the_fitted_wave():
    result = fitted("away + cycle(7)", level=0.9)
    (week,), beta = cycles(result).itertuples(), result.coefficients.estimate.to_numpy()
    assert week.period == 7 and 0 <= week.peak < 7
    assert week.amplitude * np.cos(2 * np.pi * (DAY - week.peak) / 7) == pytest.approx(beta[2] * COS + beta[3] * SIN)


def test_errors_are_those_of_the_grid_with_amplitude_and_peak_as_parameters():
    result, grid = fitted("away + cycle(7)", level=0.9), Grid([AWAY, COS, SIN])
    week = cycles(result).iloc[0]

    def loglik(polar):
        angle = 2 * np.pi * polar[3] / 7
        return grid.loglik([*polar[:2], polar[2] * np.cos(angle), polar[2] * np.sin(angle)])

    polar = np.array([*result.coefficients.estimate[:2], week.amplitude, week.peak])
    errors = np.sqrt(np.diag(np.linalg.inv(-approx_hess(polar, loglik))))
    for name, error in zip(("amplitude", "peak"), errors[2:], strict=True):
        assert week[f"{name}_se"] == pytest.approx(error, rel=1e-4)
        limits = stats.norm.interval(0.9, week[name], error)
        assert (week[f"{name}_low"], week[f"{name}_high"]) == pytest.approx(limits, rel=1e-4)


@pytest.mark.parametrize(
    ("terms", "freedom"), [("sex + cycle(11)", 2), ("sex * cycle(11)", 4), ("sex + cycle(11, 3)", 6)]
)
def test_a_cycle_is_tested_with_its_harmonics_and_interactions(terms, freedom):
    gain = 2 * (fitted(terms).loglik - fitted("sex").loglik)
    assert {period: test.p for period, test in cycle_tests(fitted(terms)).items()} == {
        11: pytest.approx(stats.chi2.sf(gain, freedom))
    }
    assert list(cycles(fitted(terms)).period) == [11]


def test_every_term_in_time_is_tested_with_the_terms_that_contain_it():
    full = fitted("sex * cycle(7) + trend()")
    rest = {"cycle(7)": "sex + trend()", "trend()": "sex * cycle(7)", "sex:cycle(7)": "sex + cycle(7) + trend()"}
    found = time_tests(full)
    assert list(found["term"]) == list(rest) and list(found["df"]) == [4, 1, 2]
    assert list(found["lr"]) == pytest.approx([2 * (full.loglik - fitted(terms).loglik) for terms in rest.values()])
    assert (found["p_adjusted"] >= found["p"]).all()
