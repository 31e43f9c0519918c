import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.discrete.truncated_model import TruncatedLFPoisson

from estimation import InputError, fit, simulate_register

LOG = simulate_register(8000, seed=3)[["id", "district"]]
NORTH, SOUTH = pd.crosstab(LOG.id, LOG.district).to_numpy().T
CODINGS = {
    "none": {},
    "one-dummy": {"district mostly South": SOUTH > NORTH},
    "two-dummies": {"district ever North": NORTH > 0, "district ever South": SOUTH > 0},
    "counts": {"district times North": NORTH, "district times South": SOUTH},
}


@pytest.mark.parametrize("coding", CODINGS)
def test_a_coding_is_the_regression_on_columns_made_by_hand(coding):
    result = fit(LOG.sort_values("id"), terms="district", event_coding=coding)
    for name, column in CODINGS[coding].items():
        assert (result.register.covariates[name] == column).all()
    design = np.column_stack([np.ones(len(NORTH)), *CODINGS[coding].values()])
    peer, beta = TruncatedLFPoisson(NORTH + SOUTH, design), result.coefficients.estimate.to_numpy()
    assert result.loglik == pytest.approx(peer.loglike(beta))
    assert peer.score(beta) == pytest.approx(0, abs=1e-3)
    assert result.estimate == pytest.approx((1 / stats.poisson.sf(0, np.exp(design @ beta))).sum())


@pytest.mark.parametrize(("coding", "outcome"), [("none", "left out"), ("counts", "biased")])
def test_a_warning_counts_the_people_who_changed(coding, outcome):
    (note,) = [note for note in fit(LOG, terms="district", event_coding=coding).notes if note.code == "event-related"]
    changed, recurring = (NORTH * SOUTH > 0).sum(), (NORTH + SOUTH > 1).sum()
    assert f"{changed} of the {recurring} people" in note.message
    assert outcome in note.message and note.warning
    assert note.reveals == min(changed, recurring - changed)


def test_a_number_has_no_levels_to_code():
    with pytest.raises(InputError, match="no levels"):
        fit(LOG.assign(fine=np.arange(len(LOG)) % 5), terms="fine", event_coding="counts")


def test_where_nearly_everyone_changed_the_note_reveals_the_few_who_did_not():
    def reveals(stayers):
        log = pd.DataFrame({"id": np.repeat(range(9), 2), "district": [*"aa" * stayers, *"ab" * (9 - stayers)]})
        return next(note.reveals for note in fit(log, terms="district", id="id").notes if note.code == "event-related")

    assert [reveals(2), reveals(0)] == [2, 9]
