import math

import numpy as np
import pytest
from scipy import special

import estimation
from estimation import MODELS, ModelSpec
from estimation.inference.likelihood import Evaluation
from estimation.inference.solver import best_maximum, covariance, maximise, where_short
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


class Curve:
    """A likelihood of one parameter, from its height and two derivatives. It keeps the points that were tried."""

    def __init__(self, at, starts=()):
        self.at, self.tried, self.starts = at, [], lambda weights: np.array(starts, float)[:, None]

    def evaluate(self, theta, weights):
        self.tried += list(theta[:, 0])
        height, slope, bend = np.broadcast_arrays(*self.at(theta[:, 0]))
        return Evaluation(height.copy(), slope[:, None].copy(), -bend[:, None, None])


def climb(at, start):
    curve = Curve(at)
    found = maximise(curve, np.array([float(start)]), np.ones((1, 1)))
    return found.theta.item(), found.converged.item(), curve.tried


def test_a_plateau_is_reached_in_fewer_steps_than_newtons_own():
    # Newton's steps on -e^-x have length 1, and the gain falls under 1e-7 at x = 16.
    end, converged, tried = climb(lambda x: (-np.exp(-x), np.exp(-x), -np.exp(-x)), 0)
    assert converged and end > 16 and len(tried) < 16


def test_a_parabola_is_climbed_in_bounded_steps_without_overshooting():
    end, converged, tried = climb(lambda x: (-(x**2) / 2, -x, -1.0), 40)
    assert converged and end == pytest.approx(0, abs=1e-7)
    assert min(tried) > -1e-7 and np.abs(np.diff(tried)).max() < 5 and len(tried) < 20


def test_a_step_that_overshoots_is_shortened_and_later_ones_grow_again():
    end, converged, tried = climb(
        lambda x: (-np.hypot(x, 0.1), -x / np.hypot(x, 0.1), -0.01 / np.hypot(x, 0.1) ** 3), 1
    )
    assert converged and end == pytest.approx(0, abs=1e-6) and len(tried) < 20


@pytest.mark.parametrize(("slope", "converged"), [(0.02, True), (0.05, False)])
def test_a_climb_that_is_stuck_has_converged_only_if_little_was_promised(slope, converged):
    assert climb(lambda x: (-1.0 * (x != 0), slope, -1.0), 0)[:2] == (0, converged)


def test_no_step_is_taken_to_where_the_curvature_is_lost():
    end, converged, _ = climb(lambda x: (-((x - 2) ** 2), 4 - 2 * x, np.where(x > 1, np.nan, -2)), 0)
    assert (end, converged) == (pytest.approx(1, abs=0.01), False)


@pytest.mark.parametrize(("tilt", "best"), [(0.01, 2 * math.pi), (1e-6, 0), (-0.01, 0)])
def test_the_highest_maximum_wins_and_on_a_tie_the_earliest(tilt, best):
    def waves(x):
        return np.where(x > 50, np.nan, np.cos(x) + tilt * x), tilt - np.sin(x), -np.cos(x)

    assert best_maximum(Curve(waves, [99, 0.5, 6]), np.ones(1)).theta.item() == pytest.approx(best, abs=0.02)


def test_only_short_steps_are_taken_unchecked():
    assert where_short(np.array([[0.01, -0.02], [0.01, -0.5]])).tolist() == [[0.01, -0.02], [0, 0]]


def test_information_that_overflowed_counts_as_none():
    assert (covariance(np.array([[[np.inf]], [[-np.inf]]])) > 1e8).all()
