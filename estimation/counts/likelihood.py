"""A family and a treatment of ones, joined to their design matrices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Self

import numpy as np
from scipy.special import gammaln

from estimation.arrays import Floats, Ints, distinct, take_rows
from estimation.counts import jet
from estimation.counts.families import Family
from estimation.counts.families.poisson import Poisson
from estimation.counts.jet import Array, Jet
from estimation.counts.treatments import NOTHING, Truncated
from estimation.inference.likelihood import Draw, Evaluation, Likelihood
from estimation.spec import Link

BLOCK_CELLS = 12_000
"""A batch is evaluated in blocks of about this many cells, whose many temporary arrays stay in the processor's cache."""


@dataclass(frozen=True)
class CountLikelihood(Likelihood):
    family: type[Family]
    treatment: type[Truncated]
    counts: Ints
    designs: tuple[Floats, ...]
    """One for the rate, one for each further predictor of the family, and last any for the share of ones."""
    offset: Floats
    link: Link = "logit"

    def starts(self, weights: Floats) -> Floats:
        lowest, highest = self.treatment.support
        if self.treatment.starts and (weights[self.counts > 1] > 0).any():
            lowest = 2
        used = weights * ((self.counts >= lowest) & (self.counts <= highest))
        excess = (used @ (self.counts - lowest) + 0.5) / (used.sum() + 1)
        # The mean of a truncated Poisson is near 1 + λ/2 for small λ and near λ for large; the geometric's is 1 + λ.
        rate = excess + self.family.factorial * lowest * excess / (1 + excess)
        level = np.log(rate) - np.log(np.average(np.exp(self.offset), weights=weights))
        shares: list[tuple[float, ...]] = [(share,) for share in self.treatment.starts] or [()]
        intercepts = [(level + shift, *further, *share) for shift, *further in self.family.starts for share in shares]
        theta = np.zeros((len(intercepts), self._blocks[-1].stop))
        theta[:, [block.start for block in self._blocks]] = intercepts
        return theta

    def evaluate(self, theta: Floats, weights: Floats) -> Evaluation:
        size = max(1, BLOCK_CELLS // len(self.counts))
        if len(theta) <= size:
            return self._evaluate(theta, weights)
        found = [self._evaluate(theta[at : at + size], weights[at : at + size]) for at in range(0, len(theta), size)]
        return Evaluation(*map(np.concatenate, zip(*found, strict=True)))

    def _evaluate(self, theta: Floats, weights: Floats) -> Evaluation:
        found = self._log_probability(theta)
        score = np.zeros(theta.shape)
        information = np.zeros((*theta.shape, theta.shape[1]))
        for a, slope in found.first.items():
            score[:, self._blocks[a]] = (weights * slope) @ self.designs[a]
        for (a, b), curvature in found.second.items():
            block = -self._cross(a, b, weights * curvature)
            information[:, self._blocks[a], self._blocks[b]] = block
            information[:, self._blocks[b], self._blocks[a]] = block.transpose(0, 2, 1)
        return Evaluation((weights * found.value).sum(axis=1), score, information)

    def inflation(self, theta: Floats) -> Floats:
        value = self._model(theta, derivatives=False).log_inflation(self.counts).value
        return np.broadcast_to(np.exp(value), (len(theta), len(self.counts)))

    def sensitivity(self, theta: Floats) -> Floats:
        return self._gradient(self._model(theta).log_inflation(self.counts), len(theta))

    def row_scores(self, theta: Floats, weights: Floats) -> Floats:
        return self._gradient(self._log_probability(theta), 1)[0]

    def probability(self, theta: Floats, count: int) -> Floats:
        model = self._model(theta, derivatives=False)
        chance = np.exp(model.log_probability(np.array(count), model.family.log_f(count)).value)
        return np.where(self.treatment.uses(self.counts) & self.treatment.uses(count), chance, np.nan).reshape(-1)

    def patterns(self) -> Ints:
        kept = np.where(self.treatment.uses(self.counts), 0, self.counts)
        return distinct(kept, self.offset, *(column for design in self.designs for column in design.T))[0]

    def rate_gradient(self) -> Floats | None:
        # With two classes one rate may be unknown harmlessly, when the other class holds everyone.
        if len(self.family.parts) > 1:
            return None
        return np.pad(self.designs[0], ((0, 0), (0, self._blocks[-1].stop - self._blocks[0].stop)))

    def poisson_rates(self, theta: Floats) -> tuple[Floats, Floats] | None:
        if self.family is Poisson and self.treatment is Truncated:
            return np.exp(self.designs[0] @ theta[0] + self.offset), self.designs[0]
        return None

    def take(self, rows: Ints) -> Self:
        designs = tuple(take_rows(design, rows) for design in self.designs)
        return replace(self, counts=self.counts[rows], designs=designs, offset=self.offset[rows])

    def simulate(self, theta: Floats, people: Ints, rng: np.random.Generator) -> Iterator[Draw]:
        if len(self.counts) > 2000 and people.mean() < 4:
            # With continuous covariates replicates share few cells, so each person gets a row of their own.
            rows = [np.repeat(np.arange(len(self.counts)), numbers) for numbers in people]
            counts = np.split(self._draw_people(theta, np.concatenate(rows), rng), people.sum(axis=1).cumsum()[:-1])
            for row, count in zip(rows, counts, strict=True):
                yield Draw(replace(self.take(row), counts=count), np.ones((1, len(row))), row)
            return
        replicate, row, count, number = self._draw_cells(theta, people, rng)
        cell, example = distinct(row, count)
        weights = np.zeros((len(people), len(example)))
        weights[replicate, cell] = number
        yield Draw(replace(self.take(row[example]), counts=count[example]), weights, row[example])

    def _draw_people(self, theta: Floats, row: Ints, rng: np.random.Generator) -> Ints:
        """Go up the counts until their chances use up each person's uniform draw. Rows the model ignores keep theirs."""
        family = self._model(theta, derivatives=False).family
        if self.treatment is Truncated and (direct := family.draw_seen(row, rng)) is not None:
            return direct
        counts, count = self.counts[row], self.treatment.support[0]
        who = np.flatnonzero(self.treatment.uses(counts))
        row, left = row[who], rng.random(len(who))
        while len(who):
            counts[who] = count
            left -= self._chances(theta, row, count)
            going = np.flatnonzero(left > 1e-9)
            who, row, left, count = who[going], row[going], left[going], count + 1
        return counts

    def _draw_cells(self, theta: Floats, people: Ints, rng: np.random.Generator) -> list[Ints]:
        """Go up the counts, stopping a binomial share of those left at each. Rows the model ignores keep theirs."""
        replicate, row = np.nonzero(people)
        left = people[replicate, row]
        fixed = ~self.treatment.uses(self.counts[row])
        cells = [(replicate[fixed], row[fixed], self.counts[row[fixed]], left[fixed])]
        left = np.where(fixed, 0, left)
        tail = np.ones(len(row))
        count = self.treatment.support[0]
        while (going := left > 0).any():
            replicate, row, left, tail = replicate[going], row[going], left[going], tail[going]
            chance = self._chances(theta, row, count)
            hazard = np.where(tail > 1e-9, np.minimum(chance / np.maximum(tail, 1e-9), 1), 1)
            stopped = rng.binomial(left, hazard)
            some = stopped > 0
            cells.append((replicate[some], row[some], np.full(some.sum(), count), stopped[some]))
            left, tail, count = left - stopped, tail - chance, count + 1
        return [np.concatenate(part) for part in zip(*cells, strict=True)]

    def _chances(self, theta: Floats, rows: Ints, count: int) -> Floats:
        """The chance of this count in each of `rows`, among which there may be many repeats."""
        if len(rows) < len(self.counts):
            return self.take(rows).probability(theta, count)
        return self.probability(theta, count)[rows]

    @cached_property
    def _blocks(self) -> list[slice]:
        ends = accumulate(design.shape[1] for design in self.designs)
        return [slice(end - design.shape[1], end) for design, end in zip(self.designs, ends, strict=True)]

    @cached_property
    def _rows(self) -> tuple[Floats, Array, bool]:
        """The counts as floats, their log factorials, and whether the model uses every row."""
        factorial = gammaln(self.counts + 1.0) if self.family.factorial else 0.0
        return self.counts.astype(float), factorial, bool(self.treatment.uses(self.counts).all())

    @cached_property
    def _products(self) -> dict[tuple[int, int], Floats]:
        """Each row's outer product, by pair of predictors, so that a batch's information is one matrix product."""
        return {}

    def _model(self, theta: Floats, derivatives: bool = True) -> Truncated:
        predictors = [
            # A predictor with no terms stays one column wide, and is broadcast.
            Jet(
                theta[:, block] if design.shape[1] == 1 else theta[:, block] @ design.T, {a: 1.0} if derivatives else {}
            )
            for a, (design, block) in enumerate(zip(self.designs, self._blocks, strict=True))
        ]
        family = self.family(predictors[0] + self.offset, *predictors[1 : 1 + len(self.family.parts)])
        if not self.treatment.starts:
            return self.treatment(family)
        ones = predictors[-1]
        if self.link == "cloglog":
            rest = -jet.exp(ones)
            return self.treatment(family, (jet.complement(rest), rest))
        return self.treatment(family, (-jet.softplus(-ones), -jet.softplus(ones)))

    def _log_probability(self, theta: Floats) -> Jet:
        model = self._model(theta)
        counts, factorial, everyone = self._rows
        found = model.log_probability(self.counts, model.family.kernel(counts) - factorial)
        return found if everyone else jet.where(self.treatment.uses(self.counts), found, NOTHING)

    def _gradient(self, found: Jet, batch: int) -> Floats:
        gradient = np.zeros((batch, self._blocks[-1].stop, len(self.counts)))
        for a, slope in found.first.items():
            np.multiply(np.atleast_2d(slope)[:, None], self.designs[a].T, out=gradient[:, self._blocks[a]])
        return gradient.transpose(0, 2, 1)

    def _cross(self, a: int, b: int, weights: Floats) -> Floats:
        left, right = self.designs[a], self.designs[b]
        if len(weights) <= 8 or left.size * right.shape[1] > 5e6:
            return np.array([(left.T * row) @ right for row in weights])
        if (a, b) not in self._products:
            self._products[a, b] = (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)
        return (weights @ self._products[a, b]).reshape(len(weights), left.shape[1], right.shape[1])
