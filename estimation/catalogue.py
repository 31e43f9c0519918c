"""Every model by name. A new base or treatment needs one line here."""

import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name

from estimation.counts import treatments
from estimation.counts.families import Family
from estimation.counts.families.poisson import Poisson
from estimation.counts.families.two_classes import TwoClasses
from estimation.counts.frequency_models import CorrectedChao, RatioRegression
from estimation.counts.problems import from_frequencies, regression
from estimation.events.problem import recurrent_events
from estimation.inference.likelihood import Problem
from estimation.notes import InputError
from estimation.registers import Register
from estimation.spec import ModelSpec
from estimation.wording import listed

ALL_COUNTS = "all counts"


@dataclass(frozen=True)
class ModelInfo:
    title: str
    build: Callable[[Register, ModelSpec], Problem]
    settings: tuple[str, ...] = ("terms",)
    """The kinds of terms it takes."""
    basis: str = ALL_COUNTS
    """The data in its likelihood; empty if it has none. Only models with the same basis can be ranked."""
    simpler: str = ""
    """The model inside it, or the nearest one with fewer parameters."""
    family: str = "poisson"
    """The plain count model that it is built on."""


_FAMILIES = {
    "poisson": "Poisson",
    "geometric": "Geometric",
    "negbin": "NegativeBinomial",
}
"""Each family's name, which is also its module in counts/bases, and its class there. It gets every treatment."""
_TREATMENTS: dict[str, tuple[str, type[treatments.Truncated]]] = {
    "": ("", treatments.Truncated),
    "-inflated-seen": (", extra one-timers among the recorded", treatments.InflatedSeen),
    "-inflated-all": (", extra one-timers in the population", treatments.InflatedAll),
    "-hurdle-seen": (", one-timers apart among the recorded", treatments.HurdleSeen),
    "-hurdle-all": (", one-timers apart in the population", treatments.HurdleAll),
    "-drop-ones": (", repeaters only", treatments.DropOnes),
}


def _composed(base: str, suffix: str) -> ModelInfo:
    distribution: type[Family] = resolve_name(f"estimation.counts.families.{base}:{_FAMILIES[base]}")
    ending, treatment = _TREATMENTS[suffix]
    settings = (
        "terms",
        *["ones_terms"] * bool(treatment.starts),
        *["dispersion_terms"] * ("dispersion" in distribution.parts),
    )
    simpler = distribution.simpler + suffix if distribution.simpler else base if suffix else ""
    basis = ALL_COUNTS if treatment.support[0] == 1 else "counts above one"
    return ModelInfo(
        distribution.title + ending, partial(regression, distribution, treatment), settings, basis, simpler, base
    )


def _poisson(title: str, treatment: type[treatments.Truncated], basis: str, simpler: str) -> ModelInfo:
    return ModelInfo(title, partial(regression, Poisson, treatment), basis=basis, simpler=simpler)


MODELS: Mapping[str, ModelInfo] = {
    **{base + suffix: _composed(base, suffix) for base in _FAMILIES for suffix in _TREATMENTS},
    "poisson-mixture": ModelInfo(
        TwoClasses.title, partial(regression, TwoClasses, treatments.Truncated), simpler=TwoClasses.simpler
    ),
    "chao": _poisson("Chao's lower bound", treatments.Chao, "ones and twos", "chao-corrected"),
    "chao-corrected": ModelInfo("Chao's lower bound, bias-corrected", partial(from_frequencies, CorrectedChao), (), ""),
    "chao-modified": _poisson(
        "Chao's lower bound without one-timers", treatments.ModifiedChao, "twos and threes", "poisson"
    ),
    "zelterman": _poisson("Zelterman's estimator", treatments.Zelterman, "ones and twos", "poisson"),
    "ratio": ModelInfo("Ratio regression", partial(from_frequencies, RatioRegression), (), "", "geometric"),
    "events": ModelInfo("Recurrent events", recurrent_events, basis="dated events"),
}


def model_info(name: str) -> ModelInfo:
    if name not in MODELS:
        near = difflib.get_close_matches(name.lower(), MODELS) or ["poisson", "geometric", "negbin", "chao", "events"]
        raise InputError(f"There is no model called “{name[:60]}”. Try {listed(near, 'or')}.")
    return MODELS[name]
