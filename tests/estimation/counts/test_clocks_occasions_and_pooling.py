"""Two clocks, few occasions and a pooled top count, against SciPy and populations of known size."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import estimation
from estimation import InputError, fit, read
from tests.estimation.by_hand import FEW, LIKELIHOODS, TERMS, codes, design, table, written_out
from tests.estimation.situations import CALENDAR, assert_recovers, simulated_register


def assert_is_the_maximum(result, loglik, size):
    beta = result.coefficients.estimate.to_numpy()
    assert result.loglik == pytest.approx(loglik(beta), abs=1e-5)
    assert approx_fprime(beta, loglik, centered=True) == pytest.approx(0, abs=2e-3)
    assert list(result.coefficients.se) == pytest.approx(
        np.diag(np.linalg.inv(-approx_hess(beta, loglik))) ** 0.5, rel=5e-3
    )
    assert result.estimate == pytest.approx(size(beta))


@pytest.mark.parametrize("name", ["poisson", "geometric", "negbin"])
def test_the_count_uses_the_real_time_and_the_chance_of_a_record_the_full_time(name):
    rng = np.random.default_rng(1)
    full = rng.uniform(0.8, 1.2, len(FEW))
    real = full * rng.uniform(0.8, 1, len(FEW))
    frame = FEW.assign(real=real, full=full)
    result = fit(frame, name, terms=TERMS, exposure="real", full_exposure="full", references={"group": "a"})

    def f(count, beta, time):
        rate, shape = np.exp(design(FEW) @ beta[:3]) * time, np.exp(-beta[-1]) if name == "negbin" else 1
        return (
            stats.poisson.pmf(count, rate)
            if name == "poisson"
            else stats.nbinom.pmf(count, shape, shape / (shape + rate))
        )

    assert_is_the_maximum(
        result,
        lambda beta: np.log(f(FEW["count"], beta, real) / (1 - f(0, beta, full))).sum(),
        lambda beta: (1 / (1 - f(0, beta, full))).sum(),
    )
    assert result.subgroups("group").estimate.sum() == pytest.approx(result.estimate)


@pytest.mark.parametrize(("name", "dispersion"), [("poisson", 0), ("geometric", 1), ("negbin", 0.3)])
def test_two_clocks_recover_a_population_that_is_detained_and_expelled(name, dispersion):
    settings = {"rate": 1.5, "detention": 60, "expelled": 0.4, "dispersion": dispersion}
    assert_recovers([fit(simulated_register(seed, 5000, **settings), name) for seed in range(50)], 5000)


DETAINED = {"detention": 60, "expelled": 0.4}


def test_events_without_terms_equal_the_poisson_on_two_clocks():
    register = simulated_register(1, 3000, **DETAINED)
    events, poisson = fit(register, "events"), fit(register)
    assert (events.estimate, events.se) == pytest.approx((poisson.estimate, poisson.se), rel=1e-5)
    assert events.overdispersion.statistic == pytest.approx(poisson.overdispersion.statistic, rel=1e-3)
    assert events.profile_interval() == pytest.approx(poisson.profile_interval(), rel=1e-3)


def test_events_on_two_clocks_equal_the_grid_of_people_and_days():
    register = simulated_register(2, 600, calendar=CALENDAR, **DETAINED)
    log, result = register.log, fit(register, "events", terms="trend()")
    at_risk, day = np.ones((register.observed, log.days)), np.arange(log.days)
    for person, first, last in log.spells[["person", "first", "last"]].to_numpy():
        at_risk[person, first : last + 1] = 0

    def rates(beta):
        return np.exp(beta[0] + beta[1] * (day - day.mean()) / 365.25)

    def seen(beta):
        return 1 - np.exp(-rates(beta).sum())

    assert_is_the_maximum(
        result,
        lambda beta: np.log(rates(beta)[log.day]).sum() - (at_risk @ rates(beta) + np.log(seen(beta))).sum(),
        lambda beta: register.observed / seen(beta),
    )


def test_overdispersion_is_told_apart_from_detention():
    def alarms(dispersion):
        registers = (simulated_register(seed, 4000, rate=2, dispersion=dispersion, **DETAINED) for seed in range(10))
        return sum("overdispersion" in codes(fit(register)) for register in registers)

    assert (alarms(0) <= 1, alarms(1)) == (True, 10)


def test_a_model_that_cannot_use_two_clocks_says_so_and_is_not_ranked():
    register = simulated_register(1, 3000, **DETAINED)
    result = fit(register, "chao")
    assert (result.status, "cannot-use" in codes(result)) == ("fragile", True)
    assert estimation.compare_families(register, ["poisson", "poisson-inflated-seen"]).table.ranked.tolist() == [
        True,
        False,
    ]
    assert list(estimation.compare_families(register).table.model) == [
        "poisson",
        "geometric",
        "negbin",
        "poisson-mixture",
    ]
    assert estimation.goodness_of_fit(fit(register)) == {}
    assert list(estimation.assumption_tests(fit(register))) == ["overdispersion"]


def test_an_estimate_from_removal_alone_is_fragile():
    result = fit(simulated_register(1, 500, expelled=1))
    assert (result.status, "fragile-no-repeats" in codes(result)) == ("fragile", True)


def swept(seed, occasions, size=3000):
    counts = np.random.default_rng(seed).binomial(occasions, 0.3, size)
    return read(table(*np.bincount(counts)[1:]), occasions=occasions)


def test_the_binomial_equals_scipys():
    result = fit(FEW, "binomial", terms=TERMS, occasions=20, references={"group": "a"})

    def f(count, beta):
        return stats.binom.pmf(count, 20, 1 / (1 + np.exp(-design(FEW) @ beta)))

    assert_is_the_maximum(
        result,
        lambda beta: np.log(f(FEW["count"], beta) / (1 - f(0, beta))).sum(),
        lambda beta: (1 / (1 - f(0, beta))).sum(),
    )


@pytest.mark.parametrize(("name", "occasions"), [("binomial", 2), ("binomial", 6), ("chao", 2), ("zelterman", 4)])
def test_few_occasions_are_recovered(name, occasions):
    assert_recovers([fit(swept(seed, occasions), name) for seed in range(100)], 3000)


@pytest.mark.parametrize(("name", "hidden"), [("chao", 90**2 / 60), ("chao-corrected", 90 * 89 / 62)])
def test_chaos_hidden_number_shrinks_with_few_occasions(name, hidden):
    assert fit(table(90, 30, 5), name, occasions=3).estimate == pytest.approx(125 + hidden * 2 / 3)


def test_a_model_that_ignores_few_occasions_says_so():
    result = fit(swept(1, 2))
    note = next(note for note in result.notes if note.code == "cannot-use")
    assert (result.status, note.warning, note.remedies[0].patch) == ("fragile", True, {"model": {"name": "binomial"}})
    assert fit(table(900, 300, 70, 12), occasions=365).status == "ok"
    with pytest.raises(InputError, match="number of occasions"):
        fit(table(90, 30), "binomial")
    with pytest.raises(InputError, match="only 2 occasions"):
        fit(swept(1, 2), "chao-modified")


def pooled(frame, top):
    return read(
        frame.assign(count=[f"{top}+" if count >= top else str(count) for count in frame["count"]]), count="count"
    )


@pytest.mark.parametrize("name", LIKELIHOODS)
def test_a_pooled_count_has_the_chance_of_all_the_counts_in_it(name):
    y, x = FEW["count"].to_numpy(), design(FEW)
    result = fit(pooled(FEW, 5), name, terms=TERMS)
    problem = result.solution.problem
    beta = problem.transform @ result.solution.theta[0]
    own, inflation = written_out(name, beta, y, x)
    if not name.startswith(("chao", "zelterman")):
        tail = sum(np.exp(written_out(name, beta, np.full(len(y), count), x)[0]) for count in range(5, 80))
        own = np.where(y >= 5, np.log(tail), own)
    assert result.loglik == pytest.approx(own.sum(), abs=1e-3)
    assert result.estimate is None or result.estimate == pytest.approx(inflation.sum(), rel=1e-4)


def test_a_far_tail_keeps_its_precision():
    result = fit(pd.DataFrame({"count": ["1", "2", "25+"], "people": [9000, 500, 1]}))
    rate = np.exp(result.coefficients.estimate[0])
    logs = [*stats.poisson.logpmf([1, 2], rate), stats.poisson.logsf(24, rate)] - np.log(1 - np.exp(-rate))
    assert result.loglik == pytest.approx(logs @ [9000, 500, 1])


def capped(seed, dispersion=0, size=3000):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(2 * (rng.exponential(size=size) if dispersion else np.ones(size)))
    return pooled(table(*np.bincount(counts)[1:]), 4)


@pytest.mark.parametrize(("name", "dispersion"), [("poisson", 0), ("geometric", 1)])
def test_pooled_counts_are_recovered_and_fit(name, dispersion):
    fits = [fit(capped(seed, dispersion), name) for seed in range(100)]
    assert_recovers(fits, 3000)
    assert sum(estimation.goodness_of_fit(result)["pearson"].p < 0.05 for result in fits) <= 11
    assert sum(code.endswith("dispersion") for result in fits for code in codes(result)) <= 11
    assert fits[0].frequencies().fitted.sum() == pytest.approx(fits[0].observed)


def test_estimators_from_frequencies_never_read_a_pooled_count_as_exact():
    assert fit(pooled(table(500, 200, 90, 400), 4), "ratio").estimate == pytest.approx(
        fit(table(500, 200, 90), "ratio").estimate + 400
    )
    assert "overdispersion" in codes(fit(capped(1, dispersion=1)))
    with pytest.raises(InputError, match="pooled from 2"):
        fit(pooled(table(500, 200), 2), "chao")


def test_influence_equals_a_refit_with_a_pooled_count():
    found = estimation.influence(fit(pooled(table(50, 20, 9), 3))).set_index("count")
    assert found.estimate[3] == pytest.approx(fit(pooled(table(50, 20, 8), 3)).estimate)


@pytest.mark.parametrize(
    ("name", "make", "kind"),
    [
        ("poisson", lambda: capped(1), "parametric"),
        ("geometric", lambda: capped(1, dispersion=1), "parametric"),
        ("binomial", lambda: swept(1, 2), "parametric"),
        ("chao", lambda: swept(1, 3), "parametric"),
        ("poisson", lambda: simulated_register(1, 3000, rate=2, **DETAINED), "semiparametric"),
        ("events", lambda: simulated_register(1, 3000, rate=2, **DETAINED), "semiparametric"),
        ("open", lambda: simulated_register(1, 3000, rate=4, stay=120), "semiparametric"),
    ],
)
def test_the_bootstrap_and_the_profile_agree_with_the_standard_error(name, make, kind):
    result = fit(make(), name)
    found = estimation.bootstrap(result, 150)
    assert (found.kind, "not-parametric" in [note.code for note in found.notes]) == (kind, kind != "parametric")
    assert found.sizes.mean() == pytest.approx(result.estimate, abs=0.3 * result.se)
    assert found.sizes.std() == pytest.approx(result.se, rel=0.2)
    assert result.profile_interval() == pytest.approx(result.intervals["lognormal"], abs=0.3 * result.se)
