import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime

from estimation import cycles, fit
from estimation.timing.effects import cycle_peaks
from estimation.timing.loadings import waves
from tests.estimation.timing.logs import START, log_with, wave


def test_a_groups_cycle_is_that_of_a_fit_to_the_group_alone():
    register = log_with(8 * np.exp([0.4 * wave(140, 7, 1), 0.2 * wave(140, 7, 4)]), np.random.default_rng(1), 600)
    rows = cycle_peaks(fit(register, "events", terms="group * cycle(7)")).set_index("level")
    for level in "ab":
        own = register.select((register.column("group") == level).to_numpy())
        alone = cycles(fit(own, "events", terms="cycle(7)")).iloc[0]
        assert list(rows.loc[level, ["amplitude", "peak"]]) == pytest.approx([alone.amplitude, alone.peak], rel=1e-4)
        assert rows["observed"][level] == own.observed
        # The one factor for noise scales both errors, and never narrows them.
        widening = [rows[name][level] / alone[name] for name in ("amplitude_se", "peak_se")]
        assert widening[0] == pytest.approx(widening[1], rel=0.02) and 0.99 < widening[0] < 1.15


def test_noise_that_groups_share_does_not_hide_a_difference_between_them():
    rng = np.random.default_rng(6)

    def differs(amplitude):
        days = rng.gamma(1, 40, 140)
        register = log_with([days, days * np.exp(amplitude * wave(140, 7, 2))], rng)
        return cycle_peaks(fit(register, "events", terms="group * cycle(7)"))["p_differs"].iloc[1] < 0.05

    assert sum(differs(0.2) for _ in range(4)) == 4 and sum(differs(0) for _ in range(10)) <= 2


@pytest.mark.parametrize("cycle", ["cycle(7)", "weekday()"])
def test_groups_are_compared_alike_however_the_interaction_is_written(cycle):
    register = log_with(np.outer([10, 20], np.exp(0.4 * wave(140, 7, 1))), np.random.default_rng(7), 900)
    nested, crossed = (
        cycle_peaks(fit(register, "events", terms=terms))["p_differs"].iloc[1]
        for terms in (f"group + group:{cycle}", f"group * {cycle}")
    )
    assert nested == pytest.approx(crossed, rel=1e-3) and nested > 0.001


def test_a_cycle_that_changes_on_a_day_has_its_figures_before_and_after():
    rates = 100 * np.exp(np.concatenate([0.3 * wave(70, 7, 1), 0.5 * wave(70, 7, 4)]))
    register = log_with(rates.round().astype(int), np.random.default_rng(1), 8000, exact=True)
    rows = cycle_peaks(fit(register, "events", terms=f"after({START + 70}) * cycle(7)")).iloc[1:]
    assert list(rows["level"]) == [f"Before {START + 70}", f"From {START + 70}"]
    assert [*rows["amplitude"], *rows["peak"]] == pytest.approx([0.3, 0.5, 1, 4], abs=0.02)


def test_the_waves_are_each_harmonics_cosine_and_sine_and_their_slopes():
    def plain(day):
        return np.array([shape(2 * np.pi * day[0] / period) for period in (30, 15) for shape in (np.cos, np.sin)])

    day = np.array([4.0])
    assert waves(day, 30, 2)[0] == pytest.approx(plain(day))
    assert waves(day, 30, 2, 1)[0] == pytest.approx(approx_fprime(day, plain, centered=True).ravel())


def test_groups_whose_weeks_differ_are_tested_on_six_contrasts_as_in_a_cross_table():
    week = np.array([[30, 40, 50, 40, 30, 20, 20], [32, 38, 44, 46, 30, 20, 20]])
    register = log_with(np.tile(week, 10), np.random.default_rng(1), exact=True)
    rows = cycle_peaks(fit(register, "events", terms="group * weekday()"))
    statistic = stats.chi2_contingency(10 * week).statistic
    assert list(rows["p_differs"]) == pytest.approx([1, *[stats.f.sf(statistic / 6, 6, 64)] * 2], rel=0.02)


def test_a_number_or_another_cycle_that_interacts_makes_no_groups():
    register = log_with(np.full(70, 9), np.random.default_rng(1), 300)
    assert list(cycle_peaks(fit(register, "events", terms="weekday() * cycle(30)"))["level"]) == ["Everyone"] * 2
