"""The profile-likelihood interval for N, from the full likelihood (Puza et al., equation 2)."""

import math
from functools import cache

import numpy as np
from scipy.special import gammaln

from estimation.arrays import Floats, distinct
from estimation.inference.size import Interval, Solution, critical

FURTHEST = 12
"""How far the search goes from the estimate, on the log scale of the number hidden."""


@np.errstate(all="ignore")
def profile_interval(solution: Solution, level: float) -> Interval:
    from scipy.optimize import brentq, minimize, minimize_scalar

    likelihood, people = solution.problem.likelihood, solution.problem.weights
    pattern, example = distinct(likelihood.patterns())
    patterns, weights = likelihood.take(example), np.bincount(pattern, people)
    observed = weights.sum()
    values, vectors = np.linalg.eigh(solution.variance)
    whiten = vectors * np.sqrt(np.clip(values, 1e-12, 4))

    def cost(shift: Floats, hidden: float) -> tuple[float, Floats]:
        theta = solution.theta + whiten @ shift
        seen = 1 / patterns.inflation(theta)[0]
        size, missed = observed + hidden, 1 - seen
        if not (np.isfinite(seen).all() and missed.max() > 0):
            return 1e300, np.zeros_like(shift)
        # The patterns' shares that maximise the likelihood are weights / (size - pull * missed), summing to one.
        top = ((size - weights) / missed).min()
        pull = brentq(lambda pull: (weights / (size - pull * missed)).sum() - 1, 0, top * (1 + 1e-14), disp=False)
        shares = weights / (size - pull * missed)
        shares /= shares.sum()
        found = likelihood.evaluate(theta, people[None])
        height = found.loglik[0] + weights @ np.log(seen * shares) + hidden * np.log(shares @ missed)
        slope = found.score[0] - (weights - pull * shares * seen) @ patterns.sensitivity(theta)[0]
        return -(height + gammaln(size + 1) - gammaln(hidden + 1)), -whiten.T @ slope

    @cache
    def depth(log_hidden: float) -> float:
        start = np.zeros(len(whiten))
        return minimize(cost, start, (math.exp(log_hidden),), jac=True, method="BFGS", options={"gtol": 2e-3}).fun

    hidden = people @ solution.inflation - observed
    if hidden < 0.01:
        return Interval(observed, observed + hidden)
    centre = math.log(hidden)
    peak = minimize_scalar(depth, bounds=(centre - 1.5, centre + 0.5), method="bounded", options={"xatol": 2e-3})
    cut = peak.fun + critical(level) ** 2 / 2

    def end(direction: int) -> float:
        near, step = peak.x, 0.1
        while step < FURTHEST:
            far = peak.x + direction * step
            if depth(far) > cut:
                return observed + math.exp(brentq(lambda at: depth(at) - cut, near, far, xtol=1e-5))
            near, step = far, step * 3
        return math.inf if direction > 0 else observed

    return Interval(float(end(-1)), float(end(1)))
