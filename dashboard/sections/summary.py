"""How many are there? The floor, the central estimate and the plausible range."""

import math
from typing import Any

from dashboard.analysis import Analysis
from dashboard.sections.blocks import (
    Axis,
    BarChart,
    Bars,
    Column,
    Estimate,
    ForestChart,
    KeyFigure,
    KeyFigures,
    Marker,
    Notes,
    Section,
    Table,
)
from dashboard.sections.disclosure import safe_notes, withheld
from dashboard.sections.estimate import estimate
from dashboard.sections.formats import percent
from dashboard.sections.models import model_name, terms_name
from estimation.results import Fit
from estimation.summary import Summary, summarise
from estimation.wording import about, counted

MOST_CAVEATS = 3
MOST_GROUPS = 6


def summary_of(analysis: Analysis) -> Summary:
    scenario = analysis.scenario
    blocked, pin = scenario.summary.repeats_blocked, scenario.model if scenario.summary.pinned else None
    return analysis.cached(
        ("summary", blocked, pin), lambda: summarise(analysis.register, repeats_blocked=blocked, pin=pin)
    )


def headline(analysis: Analysis) -> Section:
    if _too_few(analysis):
        finding = f"Fewer than {analysis.threshold} people were recorded, so no figures are shown."
        return Section(key="summary", title="How many are there?", finding=finding)
    summary = summary_of(analysis)
    recorded = counted(summary.observed, "person", "people")
    if summary.central is None:
        finding = f"The register holds {recorded}, but too few were recorded again to tell how many it misses."
    else:
        finding = (
            f"There are about {about(summary.central, 2)} people in all, of whom the register holds "
            f"{summary.observed:,}."
        )
        if summary.central < 1.1 * summary.observed:
            finding = f"The register holds {recorded}, which is nearly all of an estimated {summary.central:,.0f}."
    return Section(key="summary", title="How many are there?", finding=finding, blocks=[_figures(summary, analysis)])


def recorded_and_hidden(analysis: Analysis) -> Section | None:
    if _too_few(analysis):
        return None
    summary = summary_of(analysis)
    sizes = {"At least": summary.floor, "Central estimate": summary.central, "Top of the range": summary.range.high}
    shown = {name: size for name, size in sizes.items() if size is not None and math.isfinite(size)}
    chart = BarChart(
        key="recorded-and-hidden",
        title="Recorded and hidden people",
        subtitle=f"Plausible range: {_range(summary)}",
        categories=list(shown),
        series=[
            Bars("Recorded", [summary.observed] * len(shown), "recorded"),
            Bars("Hidden", [size - summary.observed for size in shown.values()], "hidden"),
        ],
        labels=[_rounded(size, summary) for size in shown.values()],
    )
    finding = "Only the recorded people can be counted: the data gives no upper limit."
    if summary.central is not None:
        finding = f"The register holds about {percent(summary.observed / summary.central)} of the population."
    return Section(key="recorded-and-hidden", title="Recorded and hidden", finding=finding, blocks=[chart])


def caveats(analysis: Analysis) -> Section | None:
    if _too_few(analysis):
        return None
    reading = analysis.register.notes
    own = [note for note in summary_of(analysis).notes if note not in reading][:MOST_CAVEATS]
    notes = safe_notes([*own, *(note for note in reading if note.warning)], analysis.threshold)
    return Section(
        key="caveats",
        title="What to bear in mind",
        finding="The figures come with these caveats.",
        blocks=[Notes(notes)],
    )


def models_behind(analysis: Analysis) -> Section | None:
    if _too_few(analysis) or (summary := summary_of(analysis)).fit is None:
        return None
    fits = {id(result): result for result in (summary.fit, *(summary.fits[name] for name in summary.counted))}
    rows = [
        Estimate(
            result.title,
            result.estimate,
            *result.intervals["lognormal"],
            about(result.estimate),
            "accent" if result is summary.fit else "muted",
        )
        for result in fits.values()
        if result.estimate is not None
    ]
    chart = ForestChart(
        key="models-behind",
        title="Each model's estimate and 95% interval",
        subtitle=f"Plausible range: {_range(summary)}",
        caption=(
            "The range reaches past these intervals, because differences between people that no model can "
            "see hide more of them."
        ),
        rows=sorted(rows, key=lambda row: row.value or 0),
        markers=[Marker(summary.observed, "Recorded")],
    )
    columns = [
        Column("model", "Model"),
        Column("terms", "Terms"),
        Column("estimate", "Estimate", "count"),
        Column("status", "Status", "status"),
        Column("role", "Part in the summary"),
    ]
    tried = [_model_row(result, name in summary.counted, summary) for name, result in summary.fits.items()]
    table = Table(key="models-tried", title="Every model that was tried", columns=columns, rows=tried, detail=True)
    terms = f", allowing for {terms_name(summary.fit.spec.terms)}" if summary.fit.spec.terms else ""
    finding = (
        f"The central estimate comes from {'the pinned' if summary.pinned else 'this'} model: "
        f"{summary.fit.title}{terms}."
    )
    return Section(key="models-behind", title="The models behind the range", finding=finding, blocks=[chart, table])


def least_visible(analysis: Analysis) -> Section | None:
    if _too_few(analysis) or (groups := summary_of(analysis).subgroups()).empty:
        return None
    small = groups.groupby("column")["observed"].transform(
        lambda counts: withheld(counts.to_numpy(), analysis.threshold)
    )
    groups = groups[~small.astype(bool)].dropna(subset="ratio").head(MOST_GROUPS)
    rows = [
        Estimate(
            f"{row['column']}: {row['level']}", row["ratio"], row["ratio_low"], row["ratio_high"], percent(row["ratio"])
        )
        for row in groups.to_dict("records")
    ]
    if not rows:
        return None
    chart = ForestChart(
        key="least-visible",
        title="Share that is recorded",
        subtitle="Under the central model, with 95% intervals",
        rows=rows,
        axis=Axis(kind="percent"),
    )
    finding = f"The register sees about {rows[0].text} of the least visible group, “{rows[0].label}”."
    return Section(key="least-visible", title="Who is least visible", finding=finding, blocks=[chart])


def assumptions(analysis: Analysis) -> Section | None:
    if _too_few(analysis):
        return None
    columns = [
        Column("assumption", "Assumption"),
        Column("verdict", "Verdict"),
        Column("evidence", "What the data says"),
    ]
    rows = [check._asdict() for check in summary_of(analysis).checks]
    table = Table(key="assumptions", title="Checklist", columns=columns, rows=rows)
    finding = "The data can test some assumptions. The rest need someone who knows the register."
    return Section(key="assumptions", title="The assumptions", finding=finding, blocks=[table])


def own_model(analysis: Analysis) -> Section:
    """Why the scenario's own model, which the other pages use, gives another figure than the headline."""
    fit, central = analysis.fit, summary_of(analysis).central
    gives = "gives no estimate" if fit.estimate is None else f"gives about {about(fit.estimate)}"
    finding = f"The model chosen for closer study, {model_name(fit)}, {gives}."
    if central is not None and (fit.estimate is None or about(fit.estimate, 2) != about(central, 2)):
        finding += " The headline differs, because it comes from comparing several models."
    return Section(key="own-model", title="The chosen model", finding=finding, blocks=estimate(analysis).blocks)


def sections(analysis: Analysis) -> list[Section]:
    parts = (headline, recorded_and_hidden, caveats, models_behind, least_visible, assumptions)
    return [section for part in parts if (section := part(analysis))]


def _too_few(analysis: Analysis) -> bool:
    return analysis.register.observed < analysis.threshold


def _rounded(size: float, summary: Summary) -> str:
    """Two digits, or more where two would blur the gap to the number recorded."""
    return about(size, 2) if size >= 1.1 * summary.observed else f"{size:,.0f}"


def _range(summary: Summary) -> str:
    low, high = summary.range
    return f"{_rounded(low, summary)} to {_rounded(high, summary)}" if math.isfinite(high) else "No upper limit"


def _figures(summary: Summary, analysis: Analysis) -> KeyFigures:
    def explain(text: str, *sizes: float | None) -> str:
        reference = analysis.scenario.summary.reference_population
        rates = [1e5 * size / reference for size in sizes if reference and size is not None and math.isfinite(size)]
        return (
            f"{' to '.join(about(rate, 2) if rate >= 10 else f'{rate:.2g}' for rate in rates)} per 100,000. {text}"
            if rates
            else text
        )

    low, high = summary.range
    central = "No estimate" if summary.central is None else _rounded(summary.central, summary)
    source = "From the pinned model" if summary.pinned else "Recorded and hidden together"
    if analysis.known_size:
        source += f"; the {'simulated' if analysis.simulated else 'true'} size is {analysis.known_size:,}"
    return KeyFigures(
        [
            KeyFigure("At least", _rounded(summary.floor, summary), explain("On cautious assumptions", summary.floor)),
            KeyFigure("Central estimate", central, explain(source, summary.central), lead=True),
            KeyFigure(
                "Plausible range", _range(summary), explain("Allows for chance and for the choice of model", low, high)
            ),
        ]
    )


def _model_row(result: Fit, counts: bool, summary: Summary) -> dict[str, Any]:
    role = "Central estimate" if result is summary.fit else "In the range" if counts else "Not in the range"
    return {
        "model": result.title,
        "terms": terms_name(result.spec.terms),
        "estimate": result.estimate,
        "status": result.status,
        "role": role,
    }
