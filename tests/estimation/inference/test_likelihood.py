from dataclasses import dataclass

import numpy as np
import pytest
from scipy.special import expit

from estimation import fit
from estimation.inference.likelihood import Evaluation, Likelihood, Problem
from estimation.inference.profile import profile_interval
from estimation.inference.significance import gurmu
from estimation.inference.size import Solution, refit
from tests.estimation.by_hand import table


@dataclass
class Geometric(Likelihood):
    """Only what a model must have. Its parameter is the log odds of one more record."""

    counts: np.ndarray

    def starts(self, weights):
        return np.zeros((1, 1))

    def evaluate(self, theta, weights):
        again, records, repeats = expit(theta), weights @ self.counts[:, None], weights @ (self.counts[:, None] - 1)
        loglik = repeats * theta + records * np.log(1 - again)
        return Evaluation(loglik[:, 0], repeats - records * again, (records * again * (1 - again))[..., None])

    def inflation(self, theta):
        return np.ones(len(self.counts)) / expit(theta)

    def sensitivity(self, theta):
        return (np.ones(len(self.counts)) * -expit(-theta))[..., None]

    def row_scores(self, theta, weights):
        return (self.counts - 1 - self.counts * expit(theta)).T

    def probability(self, theta, count):
        return np.full(len(self.counts), expit(-theta[0]) * expit(theta[0]) ** (count - 1))

    def take(self, rows):
        return Geometric(self.counts[rows])


def test_a_model_with_only_the_required_methods_gets_a_size_an_error_and_a_profile():
    model, people = Geometric(np.arange(1, 4)), np.array([40.0, 9, 2])
    found, ours = refit(model, model.starts(people), people[None]), fit(table(*people), "geometric")
    assert np.ravel(found.sizes()) == pytest.approx([51, 51 * 64 / 13, ours.se], rel=1e-4)
    problem = Problem(model, people, np.arange(3), np.eye(1), ["odds"], ["Odds"], ["rate"])
    solution = Solution(problem, found.theta, found.variance[0], np.zeros(3, bool))
    assert profile_interval(solution, 0.95) == pytest.approx(ours.profile_interval(), rel=1e-3)
    assert gurmu(solution, solution.variance) is None
