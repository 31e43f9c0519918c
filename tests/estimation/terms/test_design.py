from functools import partial

import numpy as np
import pandas as pd
import pytest

from estimation import InputError, fit, read
from estimation.terms import build_design, code_factor, parse_terms
from tests.estimation.by_hand import (
    FEW,
    truncated_poisson,
)

FRAME = FEW.assign(z=FEW.x + 1.0)
B, V, X = (FRAME.group == "b").to_numpy(), (FRAME.noise == "v").to_numpy(), FRAME.x.to_numpy()


def coefficients(frame, terms):
    return fit(frame, terms=terms, references={"group": "a", "noise": "u"}).coefficients


@pytest.mark.parametrize(
    ("terms", "columns"),
    [
        ("group*x", [B, X, B * X]),
        ("group*noise", [B, V, B & V]),
        ("group:x", [~B * X, B * X]),
        ("group + group:noise", [B, ~B & V, B & V]),
        ("group:noise", [~B & V, B & ~V, B & V]),
        ("log(z)", [np.log(X + 1)]),
        ("factor(x)", [np.equal(X, k) for k in range(1, 5)]),
        ("bands(x, 1, 3)", [(X >= 1) & (X < 3), X >= 3]),
    ],
)
def test_terms_equal_statsmodels_on_columns_made_by_hand(terms, columns):
    theirs, ours = (
        truncated_poisson(FRAME["count"], np.column_stack([np.ones(len(X)), *columns])),
        coefficients(FRAME, terms),
    )
    assert list(ours.estimate) == pytest.approx(theirs.params, abs=1e-6)
    assert list(ours.se) == pytest.approx(theirs.bse, rel=1e-4)


def test_polynomials_are_orthonormal_over_the_people_as_in_r():
    q, r = np.linalg.qr(np.vander(X, 4, increasing=True))
    theirs = truncated_poisson(FRAME["count"], np.column_stack([np.ones(len(X)), (q * np.sign(np.diag(r)))[:, 1:]]))
    ours = coefficients(FRAME, "poly(x, 3)")
    assert list(ours.estimate) == pytest.approx(theirs.params, abs=1e-5)
    assert list(ours.term[1:]) == ["poly(x, 3)[1]", "poly(x, 3)[2]", "poly(x, 3)[3]"]


def test_coefficients_are_named_and_labelled():
    found = coefficients(FRAME, "group*x")
    assert list(found.term) == ["Intercept", "group[b]", "x", "group[b]:x"]
    assert list(found.label) == [
        "Baseline",
        "group: b (against a)",
        "x, per unit",
        "group: b (against a) × x, per unit",
    ]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("group + copy", "“copy” says nothing beyond “group”: they are collinear"),
        ("noise + x + z", "“z” says nothing beyond “x”:"),
        ("same", "does not vary"),
        ("grup", "Did you mean “group”"),
        ("log(x)", "above zero"),
        ("log(group)", "needs numbers"),
        ("cycle(7)", "needs dates"),
        ("poly(x, 5)", "whole degree"),
        ("poly(x, 0)", "whole degree"),
        ("poly(x, 1.5)", "whole degree"),
    ],
)
def test_bad_terms_get_a_plain_message(terms, words):
    with pytest.raises(InputError, match=words):
        fit(FRAME.assign(copy=FRAME.group, same=7.0), terms=terms)


def test_the_remedy_for_a_collinear_term_drops_its_interactions_too():
    with pytest.raises(InputError) as caught:
        fit(FRAME, terms="x + z*group")
    assert caught.value.remedies[0].patch == {"model": {"terms": "x + group"}}


def test_numbers_are_standardised_and_dummies_left_alone():
    code = partial(code_factor, frame=read(FRAME).covariates, weights=np.ones(len(FRAME)))
    matrix, _ = build_design(parse_terms("group + x"), code, len(FRAME)).standardised()
    assert set(matrix[:, :2].ravel()) == {0, 1}
    assert matrix[:, 2] == pytest.approx((X - X.mean()) / X.std())


def test_polynomials_go_up_to_degree_ten_and_stay_orthonormal_far_from_zero():
    code = partial(code_factor, frame=pd.DataFrame({"year": 2000.0 + np.arange(30)}), weights=np.ones(30))
    for degree in (1, 10):
        matrix = build_design(parse_terms(f"poly(year, {degree})"), code, 30).matrix[:, 1:]
        assert matrix.T @ matrix == pytest.approx(np.eye(degree), abs=1e-9)
    with pytest.raises(InputError, match="from 1 to 10"):
        build_design(parse_terms("poly(year, 11)"), code, 30)


def test_a_combination_that_nobody_has_is_named():
    with pytest.raises(InputError, match=r"“group\[b\]:noise\[v\]” does not vary in this data, or nobody has it"):
        coefficients(FRAME[~(B & V)], "group*noise")


def test_the_limit_on_coefficients_counts_those_of_every_term(monkeypatch):
    monkeypatch.setenv("DARKFIGURE_MAX_COEFFICIENTS", "3")
    with pytest.raises(InputError, match="fewer terms"):
        fit(FRAME, terms="group + noise + x")
