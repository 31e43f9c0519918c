import numpy as np
import pytest

from estimation import InputError, fit
from estimation.counts.families.negbin import NegativeBinomial
from estimation.counts.jet import Jet
from tests.estimation.by_hand import (
    FEW,
    TERMS,
    design,
)


def test_the_fit_equals_statsmodels():
    from statsmodels.discrete.truncated_model import TruncatedLFNegativeBinomialP

    ours = fit(FEW, "negbin", terms=TERMS, references={"group": "a"})
    model = TruncatedLFNegativeBinomialP(FEW["count"].to_numpy(), design(FEW), p=2)
    theirs = model.fit([0, 0.3, 0.1, 0.7], method="bfgs", gtol=1e-6, maxiter=200, disp=0)
    assert ours.loglik == pytest.approx(theirs.llf)
    assert [*ours.coefficients.estimate[:3], ours.coefficients.ratio[3]] == pytest.approx(theirs.params, abs=1e-4)
    assert list(ours.coefficients.se[:3]) == pytest.approx(theirs.bse[:3], rel=1e-3)


def test_huge_counts_with_a_dispersion_for_each_person_are_refused_before_they_fill_the_memory():
    with pytest.raises(InputError, match="too large"):
        NegativeBinomial(Jet(np.zeros((1, 600))), Jet(np.zeros((1, 600)))).log_f(100_000)
