"""A register as the calibrated rule sees it: people by count and by time at risk."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from estimation.arrays import Floats, Ints
from estimation.calibrated.chances import STEP, TOP, Chances, chances
from estimation.calibrated.stays import OpenOdds, open_odds
from estimation.registers import Register

SHORTEST, LONGEST = -8, 5
"""Limits for the logarithm of a time at risk over the typical one."""


@dataclass(frozen=True)
class Tally:
    """Rows of alike people. The two clocks are logarithms relative to the typical time, in steps of the rate grid."""

    counts: Ints
    weights: Floats
    at_risk: Ints
    full: Ints
    top: int
    occasions: int | None
    open_odds: OpenOdds

    @classmethod
    def of(cls, register: Register) -> Self:
        top = max(min(TOP, register.pooled_from or TOP, register.occasions or TOP), 2)
        at_risk = full = np.zeros(len(register.counts), np.int64)
        times = register.exposure if register.full_exposure is None else register.full_exposure
        if times is not None:
            typical = np.average(times, weights=register.weights)
            full = _steps(times / typical)
            at_risk = full if register.exposure is None else _steps(register.exposure / typical)
        counts = np.minimum(register.counts, top)
        return cls(counts, register.weights, at_risk, full, top, register.occasions, open_odds(register))

    def take(self, rows: Ints, weights: Floats) -> Self:
        return replace(
            self, counts=self.counts[rows], weights=weights, at_risk=self.at_risk[rows], full=self.full[rows]
        )

    @property
    def chances(self) -> Chances:
        return chances(self.top, self.occasions)

    @property
    def two_clocks(self) -> bool:
        """Whether records shorten anyone's time at risk."""
        return bool((self.at_risk < self.full).any())

    @property
    def frequencies(self) -> Floats:
        """The number of people with each count, from 0 up to at least 3."""
        return np.bincount(self.counts, self.weights, max(self.top, 3) + 1)

    def by_clock(self, clock: Ints) -> tuple[Ints, Floats]:
        """The values that a clock takes, and for each the people with every count from 1 to the top."""
        first, size = clock.min(), np.ptp(clock) + 1
        people = np.bincount((clock - first) * self.top + self.counts - 1, self.weights, size * self.top)
        people = people.reshape(size, self.top)
        used = np.flatnonzero(people.any(axis=1))
        return used + first, people[used]


def _steps(relative: Floats) -> Ints:
    return np.rint(np.log(np.clip(relative, np.exp(SHORTEST), np.exp(LONGEST))) / STEP).astype(np.int64)
