"""How a base distribution becomes a model of the people recorded. The formulas are in docs/methods.md."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from estimation.arrays import Flags
from estimation.counts import jet
from estimation.counts.families import Family
from estimation.counts.jet import Array, Jet

NOTHING = Jet(0.0)


class Truncated:
    """The base without its zeros, from which the other treatments depart. All values are logarithms."""

    starts: ClassVar[tuple[float, ...]] = ()
    """Intercepts of the share of ones to start from; empty if there is no such share."""
    support: ClassVar[tuple[int, float]] = (1, np.inf)
    """The lowest and highest count that the likelihood uses."""

    def __init__(self, base: Family, ones: tuple[Jet, Jet] = (NOTHING, NOTHING)) -> None:
        self.base = base
        self.share, self.rest = ones

    @classmethod
    def uses(cls, counts: Array) -> Flags:
        return (counts >= cls.support[0]) & (counts <= cls.support[1])

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        return log_f - self.base.seen

    def log_inflation(self, counts: Array) -> Jet:
        return -self.base.seen


class InflatedSeen(Truncated):
    starts = (-1.5, 1.0)

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        ordinary = self.rest + log_f - self.base.seen
        return jet.where(counts == 1, jet.log_sum(ordinary, self.share), ordinary)


class InflatedAll(Truncated):
    starts = (-2.0, 0.5)

    @cached_property
    def _seen(self) -> Jet:
        return jet.log_sum(self.share, self.rest + self.base.seen)

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        ordinary = self.rest + log_f
        return jet.where(counts == 1, jet.log_sum(ordinary, self.share), ordinary) - self._seen

    def log_inflation(self, counts: Array) -> Jet:
        return -self._seen


def _repeats_among_others(base: Family) -> Jet:
    """log((1 - f0 - f1) / (1 - f1))."""
    return base.repeated - jet.complement(base.one)


class HurdleSeen(Truncated):
    starts = (0.0,)

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        return jet.where(counts == 1, self.share, self.rest + log_f - self.base.repeated)

    def log_inflation(self, counts: Array) -> Jet:
        return -_repeats_among_others(self.base)


class HurdleAll(Truncated):
    starts = (-1.5, 0.5)

    @cached_property
    def _seen(self) -> Jet:
        return jet.log_sum(self.share, self.rest + _repeats_among_others(self.base))

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        return jet.where(counts == 1, self.share, self.rest + log_f - jet.complement(self.base.one)) - self._seen

    def log_inflation(self, counts: Array) -> Jet:
        return -self._seen


class DropOnes(Truncated):
    support = (2, np.inf)

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        return log_f - self.base.repeated

    def log_inflation(self, counts: Array) -> Jet:
        return jet.where(counts == 1, NOTHING, -_repeats_among_others(self.base))


class Chao(Truncated):
    """Only two neighbouring counts are used, which with a Poisson base is a logistic regression."""

    support = (1, 2)

    @cached_property
    def _either(self) -> Jet:
        return jet.log_sum(self.base.log_f(self.support[0]), self.base.log_f(self.support[0] + 1))

    def log_probability(self, counts: Array, log_f: Jet) -> Jet:
        return log_f - self._either

    def log_inflation(self, counts: Array) -> Jet:
        return jet.where(self.uses(counts), jet.softplus(self.base.zero - self._either), NOTHING)


class ModifiedChao(Chao):
    support = (2, 3)


class Zelterman(Chao):
    def log_inflation(self, counts: Array) -> Jet:
        return -self.base.seen
