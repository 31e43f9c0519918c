"""The assumptions behind a summary, what the data says on each, and the caveats that follow."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from estimation.notes import Note
from estimation.results import Fit
from estimation.summary.rule import Blocked, Verdict
from estimation.wording import about

FEW_REPEATERS = 30
_UNTESTED = "Cannot be tested"


class Check(NamedTuple):
    assumption: str
    verdict: str
    evidence: str


def caveats(fits: Mapping[str, Fit], verdict: Verdict, blocked: Blocked) -> list[Note]:
    """Weightiest first."""
    if verdict.model is None:
        message = (
            "The size of the hidden group is worked out from people who are recorded again, and this "
            "register has too few. "
            "Take a longer period, lift any filter, or check that one person's records share one identifier."
        )
        return [Note("no-estimate", message, warning=True)]
    central, register = fits[verdict.model], fits["poisson"].register
    notes = [note for note in central.notes if note.code.startswith("fragile")][:1]
    # A fit's own remedies change the scenario's model, which the summary does not use.
    notes = [replace(note, remedies=(), warning=True) for note in notes]
    if verdict.inflated and blocked == "unsure":
        other = min(fits[name].estimate or math.inf for name in verdict.counted if "inflated" in name)
        message = (
            "More people were recorded exactly once than the other counts suggest. If being recorded can stop a second "
            f"record, the total could be nearer {about(other)}. Find out whether it can."
        )
        notes.append(Note("one-inflation", message, warning=True))
    if verdict.inflated and blocked == "yes":
        message = (
            "Because a record can stop further records, the estimate rests on people recorded twice or "
            "more, and on an assumption about the rest that the data cannot test."
        )
        notes.append(Note("repeats-blocked", message, warning=True))
    if (repeaters := register.weights[register.counts > 1].sum()) < FEW_REPEATERS:
        message = (
            f"Fewer than {FEW_REPEATERS} people were recorded more than once, so a few records can move the "
            "estimate a long way."
        )
        notes.append(Note("few-repeats", message, warning=True, reveals=repeaters, discreet=message))
    dispersion = _dispersion(fits)
    if dispersion == "overdispersion":
        message = (
            "Some people are recorded much more readily than others. The least visible leave almost no "
            "trace, so the range reaches further up than down."
        )
        notes.append(Note("heterogeneity", message))
    if dispersion == "underdispersion":
        message = (
            "The counts vary less than chance would make them, as when people have only a few occasions to "
            "be recorded. The central estimate may be too high."
        )
        notes.append(Note("underdispersion", message, warning=True))
    if verdict.central > 3 * register.observed:
        notes.append(
            Note(
                "mostly-hidden",
                "Most of this population was never recorded, so the total leans heavily on the hidden "
                "resembling the recorded.",
            )
        )
    return [*notes, Note("reach", "People who could never appear in this register are not in any of these figures.")]


def checklist(fits: Mapping[str, Fit], verdict: Verdict, blocked: Blocked) -> tuple[Check, ...]:
    alike = {
        "overdispersion": ("Does not hold", "The counts vary more than equal chances allow. The range allows for it."),
        "underdispersion": ("In doubt", "The counts vary less than chance would make them."),
        "": ("No sign against", "The counts vary about as much as equal chances would make them."),
    }[_dispersion(fits)]
    if blocked != "unsure":
        free = (
            "Does not hold" if blocked == "yes" else "Assumed",
            "This follows from the answer given, not from the data.",
        )
    elif verdict.inflated:
        free = ("In doubt", "Models with extra one-timers fit better, so they widen the range.")
    else:
        free = ("No sign against", "Models with extra one-timers fit no better.")
    enough = {
        "ok": ("Holds", "No single person moves the central estimate by over a fifth."),
        "fragile": ("In doubt", "The central estimate is fragile."),
        "unbounded": ("Does not hold", "No model has an estimate."),
    }[fits[verdict.model or "poisson"].status]
    if verdict.model is None:
        alike = free = (_UNTESTED, "There are too few repeats.")
    closed = (
        "Time at risk is allowed for."
        if fits["poisson"].register.exposure is not None
        else "If people come and go, the total is nearer everyone present at some time than the number on one day."
    )
    return (
        Check("Enough people are recorded again", *enough),
        Check("Similar people have the same chance of being recorded", *alike),
        Check("Being recorded does not stop further records", *free),
        Check("People are present for the whole period", _UNTESTED, closed),
        Check(
            "One person's records are linked", _UNTESTED, "Missed links look like one-timers and raise the estimate."
        ),
        Check("Everyone can be recorded", _UNTESTED, "People with no chance of a record are outside the estimate."),
    )


def _dispersion(fits: Mapping[str, Fit]) -> str:
    return next((note.code for note in fits["poisson"].notes if note.code.endswith("dispersion")), "")
