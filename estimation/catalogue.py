"""Every model by name. A new base or treatment needs one line here."""

import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from estimation.counts import bases, treatments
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


_BASES: dict[str, tuple[str, type[bases.Base]]] = {
    "poisson": ("Poisson", bases.Poisson),
    "geometric": ("Geometric", bases.Geometric),
    "negbin": ("Negative binomial", bases.NegativeBinomial),
}
_TREATMENTS: dict[str, tuple[str, type[treatments.Truncated]]] = {
    "": ("", treatments.Truncated),
    "-inflated-seen": (", extra one-timers among the recorded", treatments.InflatedSeen),
    "-inflated-all": (", extra one-timers in the population", treatments.InflatedAll),
    "-hurdle-seen": (", one-timers apart among the recorded", treatments.HurdleSeen),
    "-hurdle-all": (", one-timers apart in the population", treatments.HurdleAll),
    "-drop-ones": (", repeaters only", treatments.DropOnes),
}


def _composed(base: str, suffix: str) -> ModelInfo:
    (title, distribution), (ending, treatment) = _BASES[base], _TREATMENTS[suffix]
    settings = ("terms", *["ones_terms"] * bool(treatment.starts), *["dispersion_terms"] * bool(distribution.parts))
    simpler = f"geometric{suffix}" if distribution.parts else base if suffix else ""
    basis = ALL_COUNTS if treatment.support[0] == 1 else "counts above one"
    return ModelInfo(title + ending, partial(regression, distribution, treatment), settings, basis, simpler)


def _poisson(title: str, treatment: type[treatments.Truncated], basis: str, simpler: str) -> ModelInfo:
    return ModelInfo(title, partial(regression, bases.Poisson, treatment), basis=basis, simpler=simpler)


MODELS: Mapping[str, ModelInfo] = {
    **{base + suffix: _composed(base, suffix) for base in _BASES for suffix in _TREATMENTS},
    "poisson-mixture": ModelInfo(
        "Two hidden classes", partial(regression, bases.TwoClasses, treatments.Truncated), simpler="geometric"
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
