"""Tables 4 to 7 of van der Heijden et al. (2003), to their printed digits."""

import numpy as np
import pytest

import estimation

TERMS = "gender + age + nation + reason"


@pytest.fixture(scope="module")
def table(shared):
    references = {"age": ">40yrs", "reason": "Other reason"}
    return estimation.compare(estimation.read(shared / "data/dutch_1995.csv", references=references), terms=TERMS)


def test_table_4(table):
    full = table.fits[-1]
    found = {row.term: (round(row.estimate, 3), round(row.se, 3)) for row in full.coefficients.itertuples()}
    assert sorted(found.values()) == sorted(
        [
            (-2.317, 0.449),
            (0.397, 0.163),
            (0.975, 0.408),
            (-1.675, 0.603),
            (0.190, 0.194),
            (-0.911, 0.301),
            (-2.337, 1.014),
            (-1.092, 0.302),
            (0.011, 0.162),
        ]
    )
    assert round(full.loglik, 3) == -848.448


def test_table_5(table):
    rows = table.table
    assert list(rows.estimate.round()) == [7080, 7319, 7807, 12690, 12691]
    assert list(rows.lm.round(1)) == [106.0, 99.7, 93.7, 55.0, 55.0]
    assert list(rows.aic.round(1)) == [1805.9, 1798.3, 1789.0, 1712.9, 1714.9]
    assert list(rows.lr.round(1)[1:4]) == [9.6, 11.2, 86.1]
    assert list(rows.normal_low.round()) == [6363, 6504, 6637, 7186, 7185]
    # The paper prints 8976 in the third row; the next test checks that limit against statsmodels.
    assert list(rows.normal_high.round().drop(2)) == [7797, 8134, 18194, 18198]
    assert (table.best, table.fits[3].status, table.fits[2].status) == (3, "fragile", "ok")


def test_the_one_limit_that_differs_from_table_5_agrees_with_statsmodels(table):
    from statsmodels.discrete.truncated_model import TruncatedLFPoisson

    register = table.fits[2].register
    x = np.column_stack(
        [np.ones(1880), register.covariates["gender"] == "male", register.covariates["age"] == "<40yrs"]
    )
    peer = TruncatedLFPoisson(register.counts, x).fit(method="newton", disp=0, maxiter=100)
    rate = np.exp(x @ peer.params)
    seen = -np.expm1(-rate)
    gradient = (rate * np.exp(-rate) / seen**2) @ x
    high = (1 / seen).sum() + 1.959964 * np.sqrt(gradient @ peer.cov_params() @ gradient + ((1 - seen) / seen**2).sum())
    assert table.fits[2].intervals["normal"].high == pytest.approx(high, abs=0.1)


def test_table_6(table):
    counts = table.fits[3].frequencies()
    assert list(counts.fitted.round(1)) == [1612.6, 233.7, 30.1, 3.2, 0.3, 0.0]
    assert list(counts.residual.round(2)) == [0.81, -3.32, 1.25, 5.42, 1.31, 6.57]


def test_table_7_is_from_the_full_model(table):
    sizes = [size for name in ("gender", "age", "nation", "reason") for size in table.fits[-1].subgroups(name).estimate]
    # The paper gives the first two to one decimal, and misprints the last as 11509.77.
    printed = [
        8880.10,
        3811.40,
        10506.72,
        2184.73,
        1740.03,
        3055.23,
        2058.00,
        2387.75,
        2741.96,
        708.47,
        1631.68,
        11059.77,
    ]
    assert sorted(sizes) == pytest.approx(sorted(printed), abs=0.05)


def test_backward_elimination_drops_only_the_reason(table):
    assert estimation.eliminate(table.fits[0].register, terms=TERMS).fits[-1].spec.terms == "gender + age + nation"
