"""Tables 4 to 7 of van der Heijden et al. (2003), to their printed digits."""

import numpy as np
import pandas as pd
import pytest

import estimation
from benchmarks.validation import van_der_heijden as paper


@pytest.fixture(scope="module")
def table(shared):
    return paper.nested_models(shared)


def test_table_4(table):
    full = table.fits[-1]
    found = {row.term: (round(row.estimate, 3), round(row.se, 3)) for row in full.coefficients.itertuples()}
    assert found == {term: (row.estimate, row.se) for term, row in paper.TABLE_4.items()}
    assert round(full.loglik, 3) == paper.LOGLIK


def test_table_5(table):
    rows, printed = table.table, pd.DataFrame(paper.TABLE_5)
    for column, digits in {"estimate": 0, "lm": 1, "aic": 1, "normal_low": 0}.items():
        assert list(rows[column].round(digits)) == list(printed[column])
    assert list(rows.lr.round(1)[1:4]) == list(printed.lr[1:4])
    # The third row differs; the next test checks that limit against statsmodels.
    assert list(rows.normal_high.round().drop(2)) == list(printed.normal_high.drop(2))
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
    assert list(counts.fitted.round(1)) == list(paper.TABLE_6_FITTED)
    assert list(counts.residual.round(2)) == list(paper.TABLE_6_RESIDUALS)


def test_table_7_is_from_the_full_model(table):
    printed = {level: row.estimate for level, row in paper.TABLE_7.items()}
    # The paper gives the first two to one decimal, and swaps two digits of the last.
    printed["Other reason"] = 11059.77
    assert paper.subgroups(table.fits[-1]).estimate.to_dict() == pytest.approx(printed, abs=0.05)


def test_backward_elimination_drops_only_the_reason(table):
    assert (
        estimation.eliminate(table.fits[0].register, terms=paper.TERMS).fits[-1].spec.terms == "gender + age + nation"
    )
