"""What goes into a report or a presentation, always with the scenario's disclosure threshold in force."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import TypeAlias

from dashboard.analysis import Analysis
from dashboard.scenario import flatten
from dashboard.sections import (
    change,
    change_parts,
    cycles,
    diagnostics,
    event_related,
    grounds,
    models,
    outside,
    posterior,
    scenarios,
    simulation,
    subgroup_views,
    subgroups,
    summary,
    time_effects,
    turnover,
    uncertainty,
    what_if,
)
from dashboard.sections.answer import marked, range_words, size_words, source_words
from dashboard.sections.blocks import Column, Notes, Section, Table
from estimation.notes import InputError, Note
from estimation.wording import listed

Makers: TypeAlias = Mapping[str, Callable[[Analysis], Section | None]]
"""By each section's key, the function that makes it."""

FINDINGS: Makers = {
    "summary": summary.headline,
    "recorded-and-hidden": summary.recorded_and_hidden,
    "presence": summary.presence,
    "caveats": summary.caveats,
    "subgroups": subgroups.subgroups,
    "split": subgroup_views.split,
    "versus": subgroup_views.versus_if_picked,
    "change": change.change,
    "change-sources": change_parts.sources,
    "newcomers": change_parts.newcomers,
    "timing": cycles.timing,
    "week": cycles.week,
    "seasons": time_effects.season,
    "trend": time_effects.trend,
    "assumptions": grounds.assumptions,
}
"""The first part of a report, in order: the views of the answer."""
EVIDENCE: Makers = {
    "models-behind": grounds.models_behind,
    "gaps": turnover.gaps,
    "nested": models.nested,
    "stays": models.stays,
    "families": models.families,
    "coefficients": models.coefficients,
    "counts": diagnostics.counts,
    "intervals": uncertainty.intervals,
    "posterior": posterior.posterior,
}
"""The second part of a report: figures that name their model, and are set against the answer."""
ON_PAGES_ONLY: Makers = {
    "least-visible": grounds.least_visible,
    "what-if": what_if.sizes,
    "more-recording": what_if.recording,
    "outside": outside.outside_figures,
    "all-groups": subgroup_views.overview,
    "versus": subgroup_views.versus,
    "simulation": simulation.simulation,
    "elimination": models.elimination,
    "every-family": models.every_family,
    "patterns": cycles.patterns,
    "tests": cycles.tests,
    "codings": event_related.codings,
    "bootstrap": uncertainty.bootstrap,
}
"""Sections whose tables and charts can be downloaded, but which are no part of a report."""
PAPERS_TABLES = {"nested": ("nested", "normal"), "subgroups": ("subgroups",)}
"""By section, the tables that get a slide of their own when a model is the answer, as the papers print them."""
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
    place_and_time = ", ".join(filter(None, (about_data.place, summary.period(first))))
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
    make = {**FINDINGS, **EVIDENCE, **ON_PAGES_ONLY}.get(key)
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
    found = [section for make in FINDINGS.values() if (section := make(analysis))]
    found += what_if.chosen(analysis)
    try:
        # Without covariates there is nothing to say about them.
        empty = () if analysis.fit.spec.terms else ("nested", "coefficients")
        evidence = [section for key, make in EVIDENCE.items() if key not in empty and (section := make(analysis))]
    except InputError:
        evidence = []  # the model under study cannot be fitted, and the answer does not need it
    if analysis.answer.pinned:
        found, evidence = ([part for section in half for part in _tables_apart(section)] for half in (found, evidence))
    return [*found, *(replace(section, title=_as_evidence(section.title)) for section in evidence)]


def _as_evidence(title: str) -> str:
    return title if title.startswith("Evidence") else f"Evidence: {title[0].lower()}{title[1:]}"


def _tables_apart(section: Section) -> list[Section]:
    wanted = PAPERS_TABLES.get(section.key, ())
    tables = [block for block in section.blocks if isinstance(block, Table) and block.key in wanted]
    return [
        replace(section, blocks=[block for block in section.blocks if not any(block is table for table in tables)]),
        *(
            replace(section, key=f"{table.key}-table", title=table.title, blocks=[replace(table, detail=False)])
            for table in tables
        ),
    ]


def _comparison(analyses: Mapping[str, Analysis]) -> list[Section | None]:
    notes = [
        replace(note, message=f"{name}: {note.message}")
        for name, analysis in analyses.items()
        for note in summary.warnings(analysis)
    ]
    records = dict.fromkeys(summary.track_record(analysis.answer) for analysis in analyses.values())
    notes += [Note("track-record", record) for record in records if record]
    finding = "The figures come with these caveats."
    caveats = Section(key="caveats", title="What to bear in mind", finding=finding, blocks=[Notes(notes)])
    return [scenarios.comparison(analyses), caveats]


def _provenance(place: int, name: str, analysis: Analysis) -> list[Table]:
    scenario, answer = analysis.scenario, analysis.answer
    facts = {
        "Definition": scenario.description.definition or "Not stated",
        "Place": scenario.description.place,
        "Period": summary.period(analysis),
        "Source": source_line(analysis).removeprefix("Source: "),
        "Filtered by": listed(scenario.preparation.filters) if scenario.preparation.filters else "",
        "The answer": marked(size_words(answer).capitalize(), answer.fragile),
        "Its range": range_words(answer).capitalize(),
        "It comes from": source_words(answer),
        "Version of the headline's method": str(answer.method),
        "The models' intervals": "Log-normal, on the number of people not recorded",
        "Disclosure control": f"Recorded counts under {analysis.threshold:,} are withheld, with what would reveal them"
        if analysis.threshold > 1
        else "Off",
        "Fingerprint of the data": analysis.fingerprint,
        "Scenario": scenario.id,
        "Seed": str(scenario.seed),
        "Version": f"darkfigure {version('darkfigure')}",
    }
    suffix = f": {name}" if name else ""
    settings = flatten(
        analysis.shown_scenario.model_dump(mode="json", exclude={"description", "method"}, exclude_defaults=True)
    )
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
