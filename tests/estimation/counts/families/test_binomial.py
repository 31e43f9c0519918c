import numpy as np
import pytest
from scipy import stats

from estimation.counts.families.binomial import Binomial
from estimation.counts.jet import Jet


@pytest.mark.parametrize("odds", [1e-8, 1e-4, 0.3, 5])
def test_the_chances_and_their_tails_are_scipys(odds):
    family, truth = Binomial(Jet(np.log([[odds]])), Jet(50)), stats.binom(50, odds / (1 + odds))
    found = [family.log_f(count).value.item() for count in range(5)]
    assert found == pytest.approx(truth.logpmf(range(5)))
    tails = [tail.value.item() for tail in (family.seen, family.repeated, family.at_least(3))]
    assert np.exp(tails) == pytest.approx(truth.sf([0, 1, 2]), rel=1e-6, abs=0)
