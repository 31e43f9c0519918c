"""What changes if…? Scenarios side by side."""

from collections.abc import Mapping
from typing import Any

from dashboard.analysis import Analysis
from dashboard.content.blocks import Axis, Block, Column, Estimate, ForestChart, Section, Table
from dashboard.content.formats import span
from dashboard.content.models import AIC, ESTIMATE, LIMITS, STATUS
from dashboard.content.report import flatten
from dashboard.scenario import REGISTER_FIELDS
from estimation import MODELS
from estimation.wording import about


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
    estimates = [
        Estimate(
            row["name"],
            row["estimate"],
            row["low"],
            row["high"],
            f"{about(row['estimate'])} ({span(row['low'], row['high'])})",
        )
        if row["estimate"]
        else Estimate(row["name"], None, text="no estimate")
        for row in rows
    ]
    columns = (
        Column("name", "Scenario"),
        Column("model", "Model"),
        ESTIMATE,
        *LIMITS,
        *[AIC] * (len(data) == 1),
        STATUS,
    )
    caption = "" if len(data) == 1 else "These are fitted to different data, so their AIC cannot be compared."
    blocks: list[Block] = [
        ForestChart(
            key="sizes",
            title="Estimated population in each scenario",
            subtitle="With each model's own interval",
            rows=estimates,
            axis=Axis("People (logarithmic scale)", "log"),
        ),
        Table(key="scenarios", title="Scenarios", columns=columns, rows=rows, caption=caption),
    ]
    settings = [flatten(analysis.scenario.document()) | {"dataset": analysis.name} for analysis in analyses.values()]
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
