import math

import numpy as np
import pandas as pd
import pytest
from statsmodels.tools.numdiff import approx_fprime, approx_hess

import estimation
from estimation import fit
from tests.estimation.by_hand import (
    DUTCH,
    LIKELIHOODS,
    PEOPLE,
    TERMS,
    design,
    written_out,
)


@pytest.mark.parametrize(
    ("name", "link"), [(name, "logit") for name in LIKELIHOODS] + [("poisson-hurdle-all", "cloglog")]
)
def test_likelihood_size_and_variance_equal_the_formulas_written_out(name, link):
    cells = PEOPLE[["group", "x", "count"]].value_counts().sort_index().reset_index(name="people")
    result = fit(cells, name, terms=TERMS, link=link, weight="people", references={"group": "a"})
    beta, y, x, weights = (
        result.coefficients.estimate.to_numpy(),
        cells["count"].to_numpy(),
        design(cells),
        cells.people.to_numpy(),
    )

    def loglik(at):
        return weights @ written_out(name, at, y, x, link)[0]

    def size(at):
        return weights @ written_out(name, at, y, x, link)[1]

    covariance, inflation = np.linalg.inv(-approx_hess(beta, loglik)), written_out(name, beta, y, x, link)[1]
    gradient = approx_fprime(beta, size, centered=True)
    assert (result.loglik, result.estimate) == pytest.approx((loglik(beta), size(beta)), rel=1e-9)
    assert covariance @ approx_fprime(beta, loglik, centered=True) == pytest.approx(0, abs=1e-4)
    assert list(result.coefficients.se) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert result.se**2 == pytest.approx(
        gradient @ covariance @ gradient + weights @ (inflation**2 - inflation), rel=1e-3
    )


def population(name, rng, size):
    """Counts, zeros included, drawn as docs/methods.md defines the family."""
    shape = {"poisson": 1e9, "geometric": 1, "negbin": 3}.get(name.split("-")[0], 1e9)
    rate = rng.choice([0.8, 5], 4 * size) if name == "poisson-mixture" else rng.gamma(shape, 1.8 / shape, 4 * size)
    pool, extra = rng.poisson(rate), rng.random(size) < 0.25
    if "hurdle" in name or "drop" in name:
        pool = pool[pool != 1]
    counts = pool[:size]
    if name.endswith("-seen"):
        return np.where(extra & (counts > 0), 1, counts)
    return np.where(extra, 1, counts) if name.endswith(("-all", "-ones")) else counts


@pytest.mark.parametrize("name", LIKELIHOODS)
def test_intervals_cover_a_known_size(name):
    rng, held = np.random.default_rng(1), 0
    for _ in range(60):
        table = pd.Series(population(name, rng, 10_000)).value_counts().rename_axis("count").reset_index(name="people")
        low, high = fit(table, name).intervals["lognormal"]
        held += low <= 10_000 <= high
    # With 95% coverage, fewer than 51 of 60 happens once in a thousand.
    assert held >= 51


def test_chao_and_zelterman_have_closed_forms():
    assert fit(DUTCH, "chao").estimate == pytest.approx(1880 + 1645**2 / (2 * 183))
    assert fit(DUTCH, "chao-modified").estimate == pytest.approx(1880 + 2 * 183**3 / (9 * 37**2))
    assert fit(DUTCH, "zelterman").estimate == pytest.approx(1880 / (1 - math.exp(-2 * 183 / 1645)))


def test_polish_slides():
    table = pd.DataFrame({"count": [1, 2, 3, 4, 5, 6, 9], "frequency": [43256, 626, 145, 23, 7, 4, 1]})
    result = fit(table, "geometric-hurdle-all")
    assert round(result.estimate) == 56308
    assert list(result.frequencies().fitted.round()[:6]) == [43256, 624, 141, 32, 7, 2]
    assert "assumption" in [note.code for note in estimation.compare_families(table).notes]
