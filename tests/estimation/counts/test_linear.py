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


def test_the_rates_gradient_is_its_design_and_zero_for_other_predictors():
    model = fit(FEW, "geometric-inflated-seen", terms=TERMS, ones_terms="group").solution.problem.likelihood
    assert model.rate_gradient().tolist() == [[*row, 0, 0] for row in model.designs[0]]


def test_a_batch_has_the_information_of_each_member_with_terms_in_both_predictors():
    solution = fit(FEW, "geometric-inflated-seen", terms=TERMS, ones_terms="group").solution
    model, weights = solution.problem.likelihood, solution.problem.weights
    together = model.evaluate(solution.theta.repeat(12, axis=0), np.outer(np.arange(1, 13), weights))
    assert together.information[11] == pytest.approx(12 * model.evaluate(solution.theta, weights[None]).information[0])
