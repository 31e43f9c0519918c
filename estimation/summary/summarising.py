"""Fit the suitable models to a register, and apply the rule."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import pandas as pd

from estimation.choices import require_choice
from estimation.display import Displayed, span
from estimation.fitting import Data, fit, request
from estimation.inference.size import Interval
from estimation.keywords import checks_keywords
from estimation.notes import InputError, Note
from estimation.registers import Register, read
from estimation.results import Fit
from estimation.spec import ModelSpec
from estimation.summary.checks import Check, caveats, checklist
from estimation.summary.rule import Blocked, Candidate, Verdict, decide, models_for
from estimation.terms import columns_of, parse_terms, quote

MOST_COLUMNS = 10
MOST_LEVELS = 15


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Summary(Displayed):
    """The answer across models, as `summarise` gives it: observed ≤ floor ≤ range.low ≤ central ≤ range.high.

    Attributes
    ----------
    observed
        The number of people recorded.
    floor
        The population is at least this large.
    central
        The estimate to quote. None if the data supports none.
    range
        The plausible range across models. It is not a confidence interval.
    model, fit, pinned
        The name and the `Fit` of the model that gives the central estimate, and whether the analyst chose it.
    notes
        The caveats, weightiest first, and then the register's notes.
    checks
        Each assumption, with a verdict and the evidence.
    fits, counted
        Every fit by its model's name, and the names of those that set the range.

    Examples
    --------
    >>> import pandas as pd, estimation
    >>> table = pd.DataFrame({"times": [1, 2, 3, 4, 5, 6], "people": [1645, 183, 37, 13, 1, 1]})
    >>> register = estimation.read(table, count="times", weight="people")
    >>> summary = estimation.summarise(register)
    >>> print(summary.observed <= summary.floor <= summary.central <= summary.range.high)
    True
    """

    observed: int
    floor: float
    central: float | None
    range: Interval
    model: str | None
    pinned: bool
    notes: tuple[Note, ...]
    checks: tuple[Check, ...] = field(repr=False)
    fits: Mapping[str, Fit] = field(repr=False)
    counted: tuple[str, ...] = field(repr=False)
    fit: Fit | None = field(repr=False)

    def subgroups(self) -> pd.DataFrame:
        """The groups in the central model's terms that have an estimate, the least visible first."""
        if self.fit is None:
            return pd.DataFrame()
        columns = [name for name in columns_of(parse_terms(self.fit.spec.terms)) if name in self.fit.register.groupings]
        if not columns:
            return pd.DataFrame()
        return pd.concat(map(self.fit.subgroups, columns), ignore_index=True).sort_values("ratio", ignore_index=True)

    def _headline(self) -> str:
        size = "No estimate"
        if self.central is not None:
            size = f"Central estimate {self.central:,.0f} (plausible range {span(self.range)})"
        return f"{size}; at least {self.floor:,.0f}; {self.observed:,} recorded"

    def _table(self) -> pd.DataFrame:
        return pd.DataFrame(self.checks)


@checks_keywords(read, unlisted=[setting.name for setting in fields(ModelSpec)])
def summarise(
    data: Data, *, repeats_blocked: Blocked = "unsure", pin: ModelSpec | None = None, **reading: Any
) -> Summary:
    """Answer "how many?" with no choice of model: a floor, a central estimate and a plausible range.

    Parameters
    ----------
    data
        A `Register`, or a DataFrame together with the keywords of `read`.
    repeats_blocked
        Whether being recorded can stop someone from being recorded again, as deportation does: "yes", "no" or "unsure".
    pin
        A `ModelSpec` that is to give the central estimate, in place of the standard rule.

    Examples
    --------
    >>> import pandas as pd, estimation
    >>> table = pd.DataFrame({"times": [1, 2, 3, 4, 5, 6], "people": [1645, 183, 37, 13, 1, 1]})
    >>> summary = estimation.summarise(table, repeats_blocked="no", count="times", weight="people")
    >>> summary.observed, round(summary.central, -3)
    (1880, 13000.0)
    """
    require_choice("repeats_blocked", repeats_blocked, Blocked)
    register, spec = request(data, "poisson", reading)
    if spec != ModelSpec():
        raise InputError("The summary chooses its own models and terms. To set them, pass pin=ModelSpec(...).")
    terms = _choose_terms(register)
    fits = {name: _steady_fit(register, name, terms) for name in models_for(repeats_blocked)}
    if fits["chao"].estimate is None and fits["poisson"].estimate is not None:
        fits["chao"] = fit(register, "chao-corrected")
    verdict = decide({name: _candidate(result) for name, result in fits.items()}, repeats_blocked)
    summary = _summary(register, fits, verdict, repeats_blocked)
    return _pinned(summary, fit(register, pin)) if pin else summary


def _choose_terms(register: Register) -> str:
    """Add each grouping that lowers the AIC by over 2 and leaves the estimate stable and everyone in."""
    current = min((fit(register, name) for name in ("poisson", "geometric")), key=lambda result: _candidate(result).aic)
    usable = (name for name in register.groupings if register.complete([name]).observed == register.observed)
    chosen: list[str] = []
    for column in [name for name in usable if register.column(name).nunique() <= MOST_LEVELS][:MOST_COLUMNS]:
        try:
            trial = fit(register, current.spec.name, terms=" + ".join([*chosen, quote(column)]))
        except InputError:
            continue  # it repeats a column that is already in
        if trial.status == "ok" and _candidate(trial).aic < _candidate(current).aic - 2:
            current, chosen = trial, [*chosen, quote(column)]
    return " + ".join(chosen)


def _steady_fit(register: Register, name: str, terms: str) -> Fit:
    """With the terms, unless they are what makes this model's estimate unstable."""
    full = fit(register, name, terms=terms)
    if full.status == "ok" or not terms or name == "negbin":
        return full
    plain = fit(register, name)
    return plain if plain.status == "ok" or full.estimate is None else full


def _candidate(result: Fit) -> Candidate:
    aic = math.inf if result.aic is None else result.aic
    if result.estimate is None or result.se is None:
        return Candidate(math.inf, math.inf, aic)
    return Candidate(max(result.estimate - result.observed, 0), result.se, aic)


def _summary(register: Register, fits: dict[str, Fit], verdict: Verdict, blocked: Blocked) -> Summary:
    observed, central = register.observed, fits[verdict.model] if verdict.model else None
    return Summary(
        observed=observed,
        floor=observed + verdict.floor,
        central=observed + verdict.central if central else None,
        range=Interval(observed + verdict.low, observed + verdict.high),
        model=central.spec.name if central else None,
        pinned=False,
        notes=(*caveats(fits, verdict, blocked), *register.notes),
        checks=checklist(fits, verdict, blocked),
        fits=fits,
        counted=verdict.counted,
        fit=central,
    )


def _pinned(summary: Summary, own: Fit) -> Summary:
    """The range grows to hold the pinned model's interval."""
    if own.estimate is None:
        note = Note(
            "pinned-unbounded", f"The pinned model ({own.title}) has no estimate, so it is not used.", warning=True
        )
        return replace(summary, notes=(note, *summary.notes))
    central, interval = max(own.estimate, summary.observed), own.intervals["lognormal"]
    low = max(min(summary.range.low, interval.low, central), summary.observed)
    note = Note(
        "pinned",
        f"The central estimate comes from a model pinned by the analyst ({own.title}), not from the standard rule.",
    )
    doubts = [doubt for doubt in own.notes if doubt.code.startswith("fragile")]
    return replace(
        summary,
        floor=min(summary.floor, low),
        central=central,
        range=Interval(low, max(summary.range.high, interval.high, central)),
        model=own.spec.name,
        pinned=True,
        notes=(note, *doubts, *(other for other in summary.notes if not other.code.startswith("fragile"))),
        fit=own,
    )
