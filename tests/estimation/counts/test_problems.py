import math

import numpy as np
import pytest

from estimation import InputError, fit
from tests.estimation.by_hand import (
    FEW,
    LIKELIHOODS,
    PEOPLE,
    TERMS,
    design,
    table,
    truncated_poisson,
)


@pytest.mark.parametrize("name", LIKELIHOODS)
def test_size_does_not_depend_on_how_the_data_is_written(name):
    plain = fit(PEOPLE, name, terms="group + x")
    table = PEOPLE.value_counts().rename("people").reset_index().assign(x=lambda t: 1000 * t.x + 2000)
    other = fit(table, name, terms="group + x", weight="people", references={"group": "b"})
    assert other.estimate == pytest.approx(plain.estimate, rel=1e-5)
    assert plain.subgroups("group", "x").estimate.sum() == pytest.approx(plain.estimate)


def test_exposure_is_statsmodels_offset():
    months = 1.0 + np.arange(len(FEW)) % 3
    theirs = truncated_poisson(FEW["count"], design(FEW), offset=np.log(months))
    ours = fit(FEW.assign(months=months), terms=TERMS, exposure="months", references={"group": "a"})
    assert list(ours.coefficients.estimate) == pytest.approx(theirs.params, abs=1e-6)
    assert ours.estimate == pytest.approx((1 / -np.expm1(-months * np.exp(design(FEW) @ theirs.params))).sum())


def test_terms_in_every_predictor_equal_a_fit_to_each_group():
    whole = fit(PEOPLE, "negbin-inflated-seen", terms="group", ones_terms="group", dispersion_terms="group")
    parts = [fit(part, "negbin-inflated-seen") for _, part in PEOPLE.groupby("group")]
    assert list(whole.coefficients.part) == ["rate", "rate", "dispersion", "dispersion", "ones", "ones"]
    assert list(whole.coefficients.term[::2]) == ["Intercept", "dispersion: Intercept", "ones: Intercept"]
    assert whole.estimate == pytest.approx(sum(part.estimate for part in parts))
    assert whole.se == pytest.approx(math.hypot(*(part.se for part in parts)), rel=1e-4)


@pytest.mark.parametrize(("name", "needs"), [("chao", 2), ("chao-corrected", 2), ("ratio", 2), ("chao-modified", 3)])
def test_the_counts_that_an_estimator_needs_must_lie_under_the_pool(name, needs):
    def pooled(top):
        return table(*[900, 300, 70, 12][:top]).assign(count=[*map(str, range(1, top)), f"{top}+"])

    assert fit(pooled(needs + 1), name).observed
    with pytest.raises(InputError, match=f"exactly {needs} times"):
        fit(pooled(needs), name)


@pytest.mark.parametrize(
    ("name", "settings"), [("chao", {}), ("poisson-hurdle-all", {}), ("binomial", {"occasions": 5})]
)
def test_a_model_that_cannot_use_two_clocks_takes_the_full_time(name, settings):
    frame = table(90, 30, 9, 2, real=[0.9, 0.8, 0.7, 0.6], full=[1, 1.5, 1, 2])
    both = fit(frame, name, exposure="real", full_exposure="full", **settings)
    assert both.estimate == pytest.approx(fit(frame, name, exposure="full", **settings).estimate)
