import math

import numpy as np
import pytest
from scipy import special

import estimation
from estimation import MODELS, ModelSpec
from estimation.inference.solver import best_maximum, covariance, maximise
from tests.estimation.by_hand import (
    DUTCH,
)


@pytest.fixture(scope="module")
def problem():
    return MODELS["poisson"].build(estimation.read(DUTCH), ModelSpec())


def test_every_start_reaches_the_rate_that_lamberts_function_gives(problem):
    mean = 2185 / 1880
    rate = mean + special.lambertw(-mean * math.exp(-mean)).real
    found = maximise(problem.likelihood, np.array([[-15.0], [-3], [0], [8]]), np.tile(problem.weights, (4, 1)))
    assert found.converged.all()
    assert np.exp(found.theta[:, 0]) == pytest.approx(rate, rel=1e-8)
    assert np.exp(best_maximum(problem.likelihood, problem.weights).theta) == pytest.approx(rate, rel=1e-8)


def test_a_start_without_a_likelihood_fails_alone(problem):
    found = maximise(problem.likelihood, np.array([[1000.0], [0]]), np.tile(problem.weights, (2, 1)))
    assert list(found.converged) == [False, True]


def test_the_covariance_is_the_inverse_and_enormous_without_curvature():
    information = np.array([[[4.0, 1], [1, 3]], [[2, 0], [0, 0]], [[2, 0], [0, -4]]])
    found = covariance(information)
    assert found[0] == pytest.approx(np.linalg.inv(information[0]))
    assert found[1, 1, 1] > 1e8
    assert np.diag(found[2]) == pytest.approx([0.5, 0.25])
