"""The posterior of the rates, with the hidden class summed out.

Under the paper's prior the patterns' shares among the recorded are Dirichlet and independent of the rates, so only the
rates need a chain. The second class's share is sampled among the recorded, which straightens the posterior's ridge.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimation.arrays import Floats, Ints

PRIOR_SD = 30
"""Of the coefficients of the rate, and of the class's log odds in the population."""
RATIO_PRIOR_MEAN, RATIO_PRIOR_SD = 1, 2.5
"""Of the logarithm of the log ratio between the classes' rates."""


@dataclass(frozen=True)
class Model:
    design: Floats
    """One row for each pattern of covariates."""
    offset: Floats
    ratio_columns: int
    """How many of the design's columns the ratio of the classes depends on; none without a hidden class."""
    min_rate: float
    pattern: Ints
    counts: Ints
    weights: Floats

    @cached_property
    def size(self) -> int:
        return self.design.shape[1] * (1 + bool(self.ratio_columns)) + self.ratio_columns

    def classes(self, theta: Floats) -> tuple[Floats, Floats]:
        """Log rates, and log shares among the recorded, by class, draw and pattern."""
        width = self.design.shape[1]
        cautious = theta[:, :width] @ self.design.T + self.offset
        if not self.ratio_columns:
            return cautious[None], np.zeros((1, *cautious.shape))
        odds = theta[:, width : 2 * width] @ self.design.T
        gap = np.exp(theta[:, 2 * width :] @ self.design[:, : self.ratio_columns].T)
        return np.array([cautious, cautious + gap]), -np.logaddexp(0, np.array([odds, -odds]))

    def log_density(self, theta: Floats) -> Floats:
        log_rate, log_share = self.classes(theta)
        rate, width = np.exp(log_rate), self.design.shape[1]
        log_seen = np.log(-np.expm1(-rate))
        cells = log_rate[:, :, self.pattern] * self.counts + (log_share - rate - log_seen)[:, :, self.pattern]
        density = np.logaddexp.reduce(cells) @ self.weights - (theta[:, :width] ** 2).sum(axis=1) / (2 * PRIOR_SD**2)
        if self.ratio_columns:
            odds = log_share[1] - log_seen[1] - log_share[0] + log_seen[0]
            density -= ((odds @ self._inverse) ** 2).sum(axis=1) / (2 * PRIOR_SD**2)
            centre = RATIO_PRIOR_MEAN * (np.arange(self.ratio_columns) == 0)
            density -= ((theta[:, 2 * width :] - centre) ** 2).sum(axis=1) / (2 * RATIO_PRIOR_SD**2)
        return np.where((rate[0].min(axis=1) >= self.min_rate) & np.isfinite(density), density, -np.inf)

    @cached_property
    def _inverse(self) -> Floats:
        return np.linalg.pinv(self.design).T
