"""What changes if…? Scenarios side by side."""

from collections.abc import Mapping
from typing import Any

import estimation
from dashboard.analysis import Analysis
from dashboard.scenario import REGISTER_FIELDS, flatten
from dashboard.sections.blocks import Axis, Block, Column, ForestChart, Section, Table
from dashboard.sections.formats import span
from dashboard.sections.models import AIC, ESTIMATE, LIMITS, STATUS, estimate_row
from estimation import MODELS


def comparison(analyses: Mapping[str, Analysis]) -> Section:
    fits = {name: analysis.fit for name, analysis in analyses.items()}
    data = {
        (a.scenario.fingerprint(*REGISTER_FIELDS), MODELS[a.fit.spec.name].basis, a.fit.observed)
        for a in analyses.values()
    }
    rows: list[dict[str, Any]] = [
        {
            "name": name,
            "model": fit.title,
            "estimate": fit.estimate,
            "aic": fit.aic,
            "status": fit.status,
            **fit.intervals["lognormal"]._asdict(),
        }
        for name, fit in fits.items()
    ]
    columns = (
        Column("name", "Scenario"),
        Column("model", "Model"),
        ESTIMATE,
        *LIMITS,
        *([AIC] if len(data) == 1 else []),
        STATUS,
    )
    caption = "" if len(data) == 1 else "These are fitted to different data, so their AIC cannot be compared."
    blocks: list[Block] = [
        ForestChart(
            key="sizes",
            title="Estimated population in each scenario",
            subtitle="With each model's own interval",
            rows=list(map(estimate_row, rows)),
            axis=Axis("People (logarithmic scale)", "log"),
        ),
        Table(key="scenarios", title="Scenarios", columns=columns, rows=rows, caption=caption),
    ]
    blocks += _shares(analyses)
    settings = [
        flatten(analysis.shown_scenario.document()) | {"dataset": analysis.name} for analysis in analyses.values()
    ]
    differing = [
        key
        for key in dict.fromkeys(key for own in settings for key in own)
        if len({own.get(key) for own in settings}) > 1
    ]
    if differing:
        names = [Column("setting", "Setting"), *(Column(str(place), name) for place, name in enumerate(analyses))]
        values = [
            {
                "setting": key.replace(".", ": ").replace("_", " "),
                **{str(place): own.get(key) for place, own in enumerate(settings)},
            }
            for key in differing
        ]
        blocks.append(Table(key="differences", title="Settings that differ", columns=names, rows=values))
    sizes = [fit.estimate for fit in fits.values() if fit.estimate]
    finding = (
        f"The estimates run from {span(min(sizes), max(sizes))}."
        if len(sizes) > 1
        else "Choose two or more scenarios with estimates to compare them."
    )
    return Section(key="comparison", title="Scenarios compared", finding=finding, blocks=blocks)


def split(analysis: Analysis) -> Section | None:
    scenario = analysis.scenario
    if not (by := scenario.split) or by not in (*analysis.register.groupings, analysis.register.roles.date):
        return None
    table = analysis.cached(
        "split",
        lambda: estimation.split(analysis.register, by, scenario.model, scenario.level),
        "split",
        "model",
        "level",
    )
    if table["observed"].min() < analysis.threshold:
        return None
    rows, name = (
        table.rename(columns={"level": "name"}).to_dict("records"),
        "year" if by == analysis.register.roles.date else by,
    )
    known = table["estimate"].dropna()
    finding = (
        f"Fitted for each {name} on its own, the estimates run from {span(known.min(), known.max())}."
        if len(known)
        else f"No {name} has an estimate on its own."
    )
    if 0 < len(known) < len(table):
        finding += f" That leaves out {len(table) - len(known)} of the {len(table)}, for which there is no estimate."
    columns = (Column("name", name.capitalize()), Column("observed", "Recorded", "count"), ESTIMATE, *LIMITS, STATUS)
    caption = "" if analysis.threshold else " ".join(table["problem"].dropna().unique()[:3])
    blocks: list[Block] = [
        ForestChart(
            key="split-sizes",
            title=f"Estimated population by {name}",
            subtitle="With each fit's interval",
            rows=list(map(estimate_row, rows)),
            axis=Axis("People"),
        ),
        Table(key="split", title=f"Estimates by {name}", columns=columns, rows=rows, caption=caption),
    ]
    return Section(key="split", title="Separate estimates", finding=finding, blocks=blocks)


def _shares(analyses: Mapping[str, Analysis]) -> list[Block]:
    """The share recorded in each group of the first column that all the scenarios have."""
    first, *others = (analysis.fit.register.groupings for analysis in analyses.values())
    column = next((name for name in first if all(name in own for own in others)), None)
    tables = [analysis.fit.subgroups(column) for analysis in analyses.values()] if column else []
    if not tables or any(t["observed"].min() < a.threshold for t, a in zip(tables, analyses.values(), strict=True)):
        return []
    rows: dict[str, dict[str, Any]] = {}
    for place, table in enumerate(tables):
        for level, ratio in zip(table["level"], table["ratio"], strict=True):
            rows.setdefault(level, {"level": level})[str(place)] = ratio
    columns = [
        Column("level", "Group"),
        *(Column(str(place), name, "percent", 1) for place, name in enumerate(analyses)),
    ]
    return [Table(key="shares", title=f"Share recorded, by {column}", columns=columns, rows=list(rows.values()))]
