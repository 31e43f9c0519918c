import numpy as np
import pytest

from estimation import fit
from tests.estimation.by_hand import (
    FEW,
    TERMS,
)


def test_a_large_batch_gives_what_its_members_give_alone():
    solution, rng = fit(FEW, "geometric-inflated-seen", terms=TERMS).solution, np.random.default_rng(0)
    model = solution.problem.likelihood
    theta, weights = solution.theta + rng.normal(0, 0.1, (500, 4)), rng.random((500, len(model.counts)))
    together = model.evaluate(theta, weights)
    for index in (0, 250, 499):
        for whole, alone in zip(together, model.evaluate(theta[[index]], weights[[index]]), strict=True):
            assert whole[index] == pytest.approx(alone[0])
