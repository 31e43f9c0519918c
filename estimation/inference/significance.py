"""Significance tests that any model may have."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from estimation.inference.size import Solution

SIGNIFICANCE = 0.05
"""A p-value under this counts as evidence."""


class Test(NamedTuple):
    statistic: float
    df: int
    p: float


def chi_squared(statistic: float, df: int, boundary: bool = False) -> Test:
    """On a boundary the null distribution is an equal mixture with one degree of freedom fewer."""
    statistic = max(0.0, float(statistic))
    p = float(chdtrc(df, statistic))
    if boundary:
        p = (p + (float(chdtrc(df - 1, statistic)) if df > 1 else 0)) / 2
    return Test(statistic, df, p)


@np.errstate(all="ignore")
def gurmu(solution: Solution, variance: np.ndarray) -> tuple[Test, bool] | None:
    """Gurmu's (1991) score test of a truncated Poisson model, and whether the counts vary more than it allows."""
    problem = solution.problem
    rates = problem.likelihood.poisson_rates(solution.theta)
    if rates is None or solution.flat.any():
        return None
    (rate, gradient), y, weights = rates, problem.likelihood.counts, problem.weights
    missed, seen = np.exp(-rate), -np.expm1(-rate)
    shift = missed * rate**2 / (2 * seen)
    score = weights @ (((y - rate) ** 2 - y) / 2 + shift)
    own = weights @ ((rate**2 / 2 - missed * rate**4 / 4) / seen - shift**2)
    cross = (weights * shift * rate / seen) @ gradient
    information = own - cross @ variance @ cross
    return (chi_squared(score**2 / information, 1), bool(score > 0)) if information > 0 else None
