"""Models side by side: nested terms, backward elimination, and families."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from estimation.catalogue import ALL_COUNTS, MODELS
from estimation.fitting import Data, fit, request, settle
from estimation.inference.significance import Test, chi_squared
from estimation.notes import InputError, Note
from estimation.results import Fit
from estimation.spec import ModelSpec
from estimation.terms import format_terms, parse_terms, untimed
from estimation.wording import about

RECOMMENDED = (
    "poisson",
    "geometric",
    "negbin",
    "poisson-inflated-seen",
    "geometric-inflated-seen",
    "geometric-hurdle-all",
    "chao",
    "zelterman",
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Fits to the same people. Each test is against a nested model, and None where there is none."""

    fits: tuple[Fit, ...]
    tests: tuple[Test | None, ...]
    best: int
    notes: tuple[Note, ...] = ()

    @property
    def table(self) -> pd.DataFrame:
        """One row a model. Only those with the basis of the best are ranked."""
        table = pd.DataFrame([_row(result, test) for result, test in zip(self.fits, self.tests, strict=True)])
        table["ranked"] = (table["basis"] == table["basis"][self.best]) & table["aic"].notna()
        table["delta_aic"] = (table["aic"] - table["aic"][table["ranked"]].min()).where(table["ranked"])
        support = np.exp(-table["delta_aic"] / 2)
        return table.assign(weight=support / support.sum())


def compare(data: Data, model: str | ModelSpec = "poisson", *, level: float = 0.95, **options: Any) -> Comparison:
    """The model with none of its terms, with the first, with the first two, and so on."""
    full = fit(*request(data, model, options), level=level)
    return nest(full, partial(fit, full.register, level=level))


def nest(full: Fit, refit: Callable[[ModelSpec], Fit]) -> Comparison:
    """The same, from the last model's fit. `refit` must use that fit's people, and may remember its results."""
    terms = parse_terms(full.spec.terms)
    fits = [*(refit(replace(full.spec, terms=format_terms(terms[:size]))) for size in range(len(terms))), full]
    return Comparison(tuple(fits), (None, *map(likelihood_ratio, fits, fits[1:])), _lowest_aic(fits))


def eliminate(
    data: Data, model: str | ModelSpec = "poisson", *, level: float = 0.95, keep: float = 0.05, **options: Any
) -> Comparison:
    """Drop the least significant term until each that is left has a p-value under `keep`. The last fit is the best."""
    fits = [fit(*request(data, model, options), level=level)]
    tests: list[Test | None] = [None]
    while terms := parse_terms(fits[-1].spec.terms):
        free = [term for term in terms if not any(term.within(other) for other in terms if other != term)]
        smaller = [_with_terms(fits[-1], [other for other in terms if other != term]) for term in free]
        trials = [(likelihood_ratio(result, fits[-1]), result) for result in smaller]
        test, result = max(trials, key=lambda trial: trial[0].p if trial[0] else 1)
        if test and test.p < keep:
            break
        fits.append(result)
        tests.append(test)
    return Comparison(tuple(fits), tuple(tests), len(fits) - 1)


def compare_families(
    data: Data, models: Iterable[str] | None = None, *, level: float = 0.95, **options: Any
) -> Comparison:
    """Count models, by default all, with the same terms. Terms in time are left out, as only `events` has them."""
    register, spec = request(data, "negbin-inflated-seen", options)
    spec = replace(spec, terms=untimed(spec.terms), firth=False)
    register, spec, _ = settle(register, spec)
    fits, notes = {}, []
    for name in [name for name, info in MODELS.items() if not info.needs_dates] if models is None else models:
        try:
            fits[name] = fit(register, replace(spec, name=name), level=level)
        except InputError as error:
            if name == "poisson" or name not in MODELS:
                raise
            notes.append(Note("not-fitted", f"{MODELS[name].title} was not fitted. {error}"))
    if not fits:
        raise InputError(" ".join(note.message for note in notes) or "Name at least one model to compare.")
    results = list(fits.values())
    tests = [
        likelihood_ratio(fits[inner], fits[name], boundary=True) if (inner := MODELS[name].inside) in fits else None
        for name in fits
    ]
    best = _lowest_aic(results)
    return Comparison(tuple(results), tuple(tests), best, (*_ties(results, results[best]), *notes))


def likelihood_ratio(inner: Fit, outer: Fit, boundary: bool = False) -> Test | None:
    df = outer.parameters - inner.parameters
    if inner.loglik is None or outer.loglik is None or df < 1:
        return None
    return chi_squared(2 * (outer.loglik - inner.loglik), df, boundary)


def _with_terms(full: Fit, terms: Sequence[Any]) -> Fit:
    return fit(full.register, replace(full.spec, terms=format_terms(terms)), level=full.level)


def _lowest_aic(fits: Sequence[Fit]) -> int:
    """Among those with an estimate, and fitted to all the counts, where there are any."""

    def rank(index: int) -> tuple[bool, bool, float]:
        result = fits[index]
        return MODELS[result.spec.name].basis != ALL_COUNTS, result.estimate is None, round(result.aic or math.inf, 3)

    return min(range(len(fits)), key=rank)


def _ties(fits: Sequence[Fit], best: Fit) -> list[Note]:
    basis = MODELS[best.spec.name].basis
    close = [f for f in fits if MODELS[f.spec.name].basis == basis and f.aic and best.aic and f.aic < best.aic + 2]
    sizes = [result.estimate for result in close if result.estimate]
    if not sizes or max(sizes) < 1.25 * min(sizes):
        return []
    message = (
        f"{len(sizes)} models fit about equally well, yet their estimates run from {about(min(sizes))} to {about(max(sizes))}. "
        "The data cannot choose between them: the choice is an assumption."
    )
    return [Note("assumption", message, warning=True)]


def _row(result: Fit, test: Test | None) -> dict[str, Any]:
    missing = (math.nan,) * 3
    low, high = result.intervals["lognormal"]
    normal = result.intervals["normal"]
    return {
        "model": result.spec.name,
        "title": result.title,
        "terms": result.spec.terms,
        "basis": MODELS[result.spec.name].basis,
        "aic": math.nan if result.aic is None else result.aic,
        "bic": math.nan if result.bic is None else result.bic,
        **dict(zip(("lr", "df", "p"), test or missing, strict=True)),
        "lm": (result.overdispersion or missing)[0],
        "lm_p": (result.overdispersion or missing)[2],
        "estimate": result.estimate or math.nan,
        "low": low,
        "high": high,
        "normal_low": normal.low,
        "normal_high": normal.high,
        "status": result.status,
    }
