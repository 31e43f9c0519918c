"""Simulate a register from the population that an answer describes."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from estimation.arrays import Floats
from estimation.registers import Register

LEAST_DISPERSION, MOST_DISPERSION = 1e-4, 30
LEAST_MISSED = 1e-6


def draw_register(register: Register, weights: Floats, stopped_at: float | None, rng: np.random.Generator) -> Register:
    """Each person keeps the chance of being recorded that the answer gives them, and rates are gamma-distributed.

    The dispersion is the one that gives the register's share of one-timers. Where repeats are blocked it is `stopped_at`,
    and enough people are stopped after one record to give that share.
    """
    people, missed = register.weights, np.maximum(1 - 1 / weights, LEAST_MISSED)
    recurring = np.average(register.counts > 1, weights=people)

    def mean_rates(alpha: float) -> Floats:
        return np.expm1(-alpha * np.log(missed)) / alpha

    def expected_recurring(alpha: float) -> float:
        rates, chances = mean_rates(alpha), register.occasions
        once = missed * rates / (1 + alpha * rates)
        if chances:
            once = chances * ((1 + alpha * rates * (1 - 1 / chances)) ** (-1 / alpha) - missed)
        return float(1 - np.average(once / (1 - missed), weights=people))

    if stopped_at is not None:
        alpha = float(np.clip(stopped_at, LEAST_DISPERSION, MOST_DISPERSION))
    elif expected_recurring(LEAST_DISPERSION) >= recurring:
        alpha = LEAST_DISPERSION
    elif expected_recurring(MOST_DISPERSION) <= recurring:
        alpha = MOST_DISPERSION
    else:
        alpha = brentq(lambda value: expected_recurring(value) - recurring, LEAST_DISPERSION, MOST_DISPERSION)

    sizes = people * weights
    recorded = rng.binomial(rng.multinomial(round(sizes.sum()), sizes / sizes.sum()), 1 - missed)
    rows = np.repeat(np.arange(len(people)), recorded)
    counts = _recorded_counts(mean_rates(alpha)[rows], alpha, register.occasions, rng)
    counts[rng.random(len(rows)) * expected_recurring(alpha) > recurring] = 1
    times = register.exposure if register.full_exposure is None else register.full_exposure
    return replace(
        register,
        covariates=register.covariates.iloc[rows],
        counts=np.minimum(counts, register.pooled_from or counts),
        weights=np.ones(len(rows)),
        exposure=None if times is None else times[rows],
        full_exposure=None,
        log=None,
        event_related={},
        notes=(),
    )


def _recorded_counts(mean: Floats, alpha: float, occasions: int | None, rng: np.random.Generator) -> np.ndarray:
    """Counts given at least one, without drawing the unrecorded: the time of the first record, then what follows it."""
    seen = -np.expm1(-np.log1p(alpha * mean) / alpha)
    first = np.expm1(-alpha * np.log1p(-seen * rng.random(len(mean)))) / (alpha * mean)
    rates = rng.gamma(1 / alpha + 1, 1 / (1 / (alpha * mean) + first))
    if occasions:
        left = np.maximum(occasions - 1 - (first * occasions).astype(np.int64), 0)
        return 1 + rng.binomial(left, -np.expm1(-rates / occasions))
    return 1 + rng.poisson(np.minimum(rates * (1 - first), 1e9))
