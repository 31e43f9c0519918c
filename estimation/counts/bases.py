"""The distributions of counts before truncation, in log space."""

import math
from abc import ABC, abstractmethod
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np

from estimation.arrays import Ints
from estimation.counts import jet
from estimation.counts.jet import Array, Jet
from estimation.notes import InputError


class Base(ABC):
    """A distribution, given the log of its rate and any further linear predictors."""

    parts: ClassVar[tuple[str, ...]] = ()
    """The names of the further predictors."""
    starts: ClassVar[tuple[tuple[float, ...], ...]] = ((0,),)
    """Intercepts to start from: a shift of the log rate, then the further predictors."""
    factorial: ClassVar[bool] = True
    """Whether `kernel` leaves out 1/y!, which is worked out once for each row."""

    def __init__(self, log_rate: Jet, *further: Jet) -> None:
        self.log_rate = log_rate
        self.further = further

    @abstractmethod
    def kernel(self, count: Array) -> Jet:
        """log f(count), less the factorial if `factorial`."""

    def log_f(self, count: int) -> Jet:
        return self.kernel(count) - math.lgamma(count + 1) if self.factorial else self.kernel(count)

    def draw_seen(self, rows: Ints, rng: np.random.Generator) -> Ints | None:
        """A count above zero for each of these rows of a batch of one, if there is a direct way to draw it."""
        return None

    @cached_property
    def zero(self) -> Jet:
        return self.log_f(0)

    @cached_property
    def one(self) -> Jet:
        return self.log_f(1)

    @cached_property
    def seen(self) -> Jet:
        """log P(Y > 0)."""
        return jet.complement(self.zero)

    @cached_property
    def repeated(self) -> Jet:
        """log P(Y > 1). Where nearly everyone seen is seen once, subtraction loses it and a short sum does not."""
        once = self.one - self.seen
        direct = self.seen + jet.complement(once)
        rare = once.value > -1e-3
        return jet.where(rare, reduce(jet.log_sum, map(self.log_f, range(2, 7))), direct) if rare.any() else direct


class Poisson(Base):
    @cached_property
    def zero(self) -> Jet:
        return -jet.exp(self.log_rate)

    def kernel(self, count: Array) -> Jet:
        return self.log_rate * count + self.zero


class Geometric(Base):
    factorial = False

    @cached_property
    def zero(self) -> Jet:
        return -jet.softplus(self.log_rate)

    @cached_property
    def seen(self) -> Jet:
        return self.log_rate + self.zero

    @cached_property
    def repeated(self) -> Jet:
        return self.seen * 2.0

    def kernel(self, count: Array) -> Jet:
        return self.seen * count + self.zero

    def draw_seen(self, rows: Ints, rng: np.random.Generator) -> Ints:
        # Each further record has the same chance as the first.
        return 1 + (rng.standard_exponential(len(rows)) / -self.seen.value[0][rows]).astype(np.int64)


class NegativeBinomial(Base):
    """Mean λ and variance λ + αλ²."""

    parts = ("dispersion",)
    starts = ((-0.5, 0),)

    @cached_property
    def _spread(self) -> Jet:
        """log(1 + αλ)."""
        return jet.softplus(self.log_rate + self.further[0])

    @cached_property
    def zero(self) -> Jet:
        return -jet.exp(jet.log(self._spread) - self.further[0])

    def kernel(self, count: Array) -> Jet:
        return self._rising(np.atleast_1d(count)) + (self.log_rate - self._spread) * count + self.zero

    def _rising(self, counts: Array) -> Jet:
        """The sum of log(1 + αj) over j under the count. Unlike gamma functions it stays exact as α goes to 0."""
        log_alpha = self.further[0]
        top = int(counts.max())
        if log_alpha.value.size * top > 5e7:
            raise InputError(
                "The counts are too large for this negative binomial. Leave out its dispersion terms, or use the geometric."
            )
        grown = np.exp(log_alpha.value)[..., None] * np.maximum(np.arange(-1, top), 0)
        share = grown / (1 + grown)
        rows = np.arange(grown.shape[1])
        sums = (
            np.cumsum(part, axis=2)[:, rows, counts.astype(int)]
            for part in (np.log1p(grown), share, share * (1 - share))
        )
        return log_alpha.chain(*sums)


class TwoClasses(Base):
    """Two Poisson classes: the log ratio of their rates, and the log odds of being in the second."""

    parts = ("class ratio", "class share")
    starts = ((0, 0, 0), (-0.7, 2, -3), (-0.7, 1.2, -1), (-1.5, 2, 0), (-0.3, 3.5, -6), (-3, 3, -1))

    @cached_property
    def _classes(self) -> list[tuple[Jet, Poisson]]:
        ratio, odds = self.further
        return [(-jet.softplus(odds), Poisson(self.log_rate)), (-jet.softplus(-odds), Poisson(self.log_rate + ratio))]

    @cached_property
    def seen(self) -> Jet:
        return jet.log_sum(*(share + kind.seen for share, kind in self._classes))

    def kernel(self, count: Array) -> Jet:
        return jet.log_sum(*(share + kind.kernel(count) for share, kind in self._classes))
