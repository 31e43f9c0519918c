"""The rule that turns several fits into a floor, a central estimate and a range."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from estimation.inference.size import Sizes

Blocked = Literal["yes", "no", "unsure"]

ORDINARY = ("poisson", "geometric", "negbin")
INFLATED = ("poisson-inflated-seen", "geometric-inflated-seen")
EXTREME = "geometric-hurdle-all"
SUPPORT = 10
"""A model is ruled out when its AIC is this far above the best."""
REACH = 3
"""Gamma-distributed rates hide 1 + α times as many as Chao's bound says. The range reaches α = 2."""
MODIFIED_REACH = 4.5
"""For the bound from twos and threes the factor is (1 + 2α)² / (1 + α). The range reaches α = 1."""
RANGE_LEVEL = 0.95
FLOOR_LEVEL = 0.998


class Candidate(NamedTuple):
    """What the rule needs of a fit. With no estimate, `hidden` is infinite."""

    hidden: float
    se: float
    aic: float

    def limits(self, level: float = RANGE_LEVEL) -> tuple[float, float]:
        low, high = Sizes(np.zeros(1), np.array([self.hidden]), np.array([self.se])).lognormal(level)
        return float(np.nan_to_num(low[0])), float(high[0]) if np.isfinite(high[0]) else self.hidden


class Verdict(NamedTuple):
    """In hidden people. With no estimate `model` is None, and `central` and `high` are infinite."""

    floor: float
    low: float
    central: float
    high: float
    model: str | None
    counted: tuple[str, ...]
    inflated: bool
    """Whether the one-inflation models count."""


def models_for(blocked: Blocked) -> tuple[str, ...]:
    return (*ORDINARY, "chao", *(() if blocked == "no" else (*INFLATED, EXTREME, "chao-modified")))


def decide(fits: Mapping[str, Candidate], blocked: Blocked) -> Verdict:
    """`fits` holds every model of `models_for`."""
    bounded = {name for name, fit in fits.items() if math.isfinite(fit.hidden)}
    if "poisson" not in bounded:
        return Verdict(0, 0, math.inf, math.inf, None, (), False)
    best = min(fits[name].aic for name in ORDINARY)
    rivals = sorted((name for name in INFLATED if name in bounded), key=lambda name: fits[name].aic)
    inflated = bool(rivals) and (blocked == "yes" or fits[rivals[0]].aic < best - 2)

    trio = sorted(("chao", "negbin", "geometric"), key=lambda name: fits[name].hidden)
    model = next((name for name in (trio[1], trio[0]) if name in bounded), "poisson")
    counted = ["chao", model, *(name for name in ORDINARY[:2] if fits[name].aic < best + SUPPORT)]
    if inflated:
        plausible = [name for name in rivals if fits[name].aic < fits[rivals[0]].aic + SUPPORT]
        if blocked == "yes":
            model, counted = rivals[0], [EXTREME]
        counted += [*plausible, "chao-modified"]
    counted = [name for name in dict.fromkeys(counted) if name in bounded]

    reach = {"chao-modified": MODIFIED_REACH} if inflated and blocked == "yes" else {"chao": REACH}
    low = min(fits[name].limits()[0] for name in counted)
    high = max(fits[name].limits()[1] * reach.get(name, 1) for name in counted)
    if blocked == "yes" and not inflated:
        low = 0  # too few repeats to tell how many of the one-timers were stopped
    # Where the counts are no more varied than a Poisson's, people may have had few chances to be recorded.
    # With only two, Chao's bound is twice the truth.
    share = 1 if fits["negbin"].aic < fits["poisson"].aic - 2 else 0.5
    guards = {*counted, "chao"} if blocked == "no" else {*counted, "chao-modified"}
    if blocked == "unsure" and inflated:
        guards.add(EXTREME)
    floor = share * min(fits[name].limits(FLOOR_LEVEL)[0] if name in bounded else 0 for name in guards)
    low = min(low * math.sqrt(share), fits[model].hidden)
    return Verdict(min(floor, low), low, fits[model].hidden, high, model, tuple(counted), inflated)
