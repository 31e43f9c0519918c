"""What goes into a report or a presentation, always with the scenario's disclosure threshold in force."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import TypeAlias

from dashboard.analysis import Analysis
from dashboard.scenario import flatten
from dashboard.sections import (
    cycles,
    diagnostics,
    event_related,
    models,
    posterior,
    scenarios,
    simulation,
    subgroups,
    summary,
    uncertainty,
)
from dashboard.sections.blocks import Column, Notes, Section, Table
from dashboard.sections.disclosure import safe_notes
from dashboard.sections.formats import level_name, span
from estimation.notes import InputError, Note
from estimation.wording import about, listed

Makers: TypeAlias = Mapping[str, Callable[[Analysis], Section | None]]
"""By each section's key, the function that makes it."""

HEADLINE: Makers = {
    "summary": summary.headline,
    "recorded-and-hidden": summary.recorded_and_hidden,
    "caveats": summary.caveats,
    "least-visible": summary.least_visible,
    "timing": cycles.timing,
    "week": cycles.week,
    "models-behind": summary.models_behind,
    "assumptions": summary.assumptions,
}
"""The first part of a report, in order."""
ONE_MODEL: Makers = {
    "own-model": summary.own_model,
    "subgroups": subgroups.subgroups,
    "split": scenarios.split,
    "nested": models.nested,
    "families": models.families,
    "coefficients": models.coefficients,
    "counts": diagnostics.counts,
    "intervals": uncertainty.intervals,
    "posterior": posterior.posterior,
}
"""The second part of a report: the scenario's own model, whose figures differ from the headline's."""
ON_PAGES_ONLY: Makers = {
    "simulation": simulation.simulation,
    "elimination": models.elimination,
    "every-family": models.every_family,
    "patterns": cycles.patterns,
    "tests": cycles.tests,
    "codings": event_related.codings,
    "bootstrap": uncertainty.bootstrap,
}
"""Sections whose tables and charts can be downloaded, but which are no part of a report."""
FACTS = (Column("item", "Item"), Column("value", "Value"))


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    subtitle: str
    source: str
    sections: Sequence[Section]
    provenance: Section


def build(analysis: Analysis, compared: Mapping[str, Analysis] | None = None) -> Report:
    """The report on one scenario, or on several side by side under their names."""
    analyses = {name: _publishable(item) for name, item in (compared or {"": analysis}).items()}
    first = next(iter(analyses.values()))
    found = _comparison(analyses) if compared else _one_scenario(first)
    tables = [table for place, pair in enumerate(analyses.items(), 1) for table in _provenance(place, *pair)]
    about_data = first.scenario.description
    place_and_time = ", ".join(filter(None, (about_data.place, about_data.period)))
    return Report(
        title="Scenarios compared" if compared else about_data.definition or "How large is the hidden population?",
        subtitle="; ".join(analyses) if compared else place_and_time,
        source=" ".join(dict.fromkeys(map(source_line, analyses.values()))),
        sections=[section for section in found if section],
        provenance=Section(
            key="provenance",
            title="About these figures",
            finding="The same data and settings give the same figures.",
            blocks=tables,
        ),
    )


def find_section(key: str, analysis: Analysis, compared: Mapping[str, Analysis] | None = None) -> Section | None:
    """The section with this key, as an audience may see it."""
    if compared:
        return next((section for section in build(analysis, compared).sections if section.key == key), None)
    make = {**HEADLINE, **ONE_MODEL, **ON_PAGES_ONLY}.get(key)
    return make(_publishable(analysis)) if make else None


def source_line(analysis: Analysis) -> str:
    source = analysis.scenario.description.source or analysis.source or analysis.name or "own register"
    simulated = " Simulated data." if analysis.simulated and "simulated" not in source.lower() else ""
    return f"Source: {source.rstrip('.')}.{simulated}"


def _publishable(analysis: Analysis) -> Analysis:
    discreet = analysis.discreet()
    if discreet.register.observed < discreet.threshold:
        raise InputError(
            f"Fewer than {discreet.threshold:,} people are recorded, so every figure would disclose a small count. "
            "Use wider filters, or lower the scenario's disclosure threshold."
        )
    return discreet


def _one_scenario(analysis: Analysis) -> list[Section | None]:
    # Without covariates there is nothing to say about them, nor about groups unless they were asked for.
    empty = set()
    if not analysis.fit.spec.terms:
        empty = {"nested", "coefficients"} if analysis.scenario.by else {"nested", "coefficients", "subgroups"}
    details = [section for key, make in ONE_MODEL.items() if key not in empty and (section := make(analysis))]
    return [
        *(make(analysis) for make in HEADLINE.values()),
        *(replace(section, title=f"One model in detail: {section.title.lower()}") for section in details),
    ]


def _comparison(analyses: Mapping[str, Analysis]) -> list[Section | None]:
    notes = [
        replace(note, message=f"{name}: {note.message}")
        for name, analysis in analyses.items()
        for note in safe_notes(analysis.fit.notes, analysis.threshold)
        if note.warning
    ]
    notes.append(Note("one-model", "Each interval allows for chance only, and holds only if its model is right."))
    finding = "The figures come with these caveats."
    caveats = Section(key="caveats", title="What to bear in mind", finding=finding, blocks=[Notes(notes)])
    return [scenarios.comparison(analyses), caveats]


def _provenance(place: int, name: str, analysis: Analysis) -> list[Table]:
    scenario, fit = analysis.scenario, analysis.fit
    interval = fit.intervals.get("lognormal") if fit.estimate is not None else None
    facts = {
        "Definition": scenario.description.definition or "Not stated",
        "Place": scenario.description.place,
        "Period": scenario.description.period,
        "Source": source_line(analysis).removeprefix("Source: "),
        "Filtered by": listed(scenario.preparation.filters) if scenario.preparation.filters else "",
        "The headline's range": "" if name else "Spans the suitable models, so it differs from one model's interval",
        "The scenario's model": models.model_name(fit),
        "Its estimate": "None" if fit.estimate is None else f"About {about(fit.estimate)}",
        f"Its {level_name(scenario.level)} interval": span(*interval) if interval else "None",
        "Method of the interval": "Log-normal, on the number of people not recorded" if interval else "",
        "Disclosure control": f"Recorded counts under {analysis.threshold:,} are withheld, with what would reveal them"
        if analysis.threshold > 1
        else "Off",
        "Fingerprint of the data": analysis.fingerprint,
        "Scenario": scenario.id,
        "Seed": str(scenario.seed),
        "Version": f"darkfigure {version('darkfigure')}",
    }
    suffix = f": {name}" if name else ""
    settings = flatten(analysis.shown_scenario.model_dump(mode="json", exclude={"description"}, exclude_defaults=True))
    return [
        Table(key=f"method-{place}", title=f"Data and method{suffix}", columns=FACTS, rows=_rows(facts)),
        Table(
            key=f"settings-{place}",
            title=f"Settings other than the defaults{suffix}",
            columns=FACTS,
            rows=_rows(settings),
            detail=True,
        ),
    ]


def _rows(facts: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"item": item, "value": value} for item, value in facts.items() if value]
