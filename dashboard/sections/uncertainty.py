"""How sure? Every kind of interval side by side, and the bootstrap."""

import math
from typing import Any

import numpy as np

from dashboard.analysis import Analysis, Job
from dashboard.sections.blocks import (
    Axis,
    Block,
    Column,
    Estimate,
    ForestChart,
    Marker,
    Notes,
    Section,
    Series,
    Table,
    XYChart,
)
from dashboard.sections.formats import level_name, percent, span
from dashboard.sections.models import LIMITS
from dashboard.sections.posterior import POSTERIOR, in_doubt
from dashboard.sections.subgroups import chosen
from estimation.plans import Plan
from estimation.resampling import Bootstrap, plan_bootstrap
from estimation.wording import about


def _plan(analysis: Analysis) -> Plan[Any]:
    settings = analysis.scenario.bootstrap
    return plan_bootstrap(
        analysis.fit, settings.replicates, settings.kind, analysis.scenario.seed, *chosen(analysis)[:1]
    )


BOOTSTRAP = Job("bootstrap", "Bootstrap", _plan, ("model", "bootstrap", "seed", "by"))


def intervals(analysis: Analysis) -> Section:
    fit = analysis.fit
    if fit.estimate is None:
        finding = f"This model gives no estimate: the population is {span(fit.lower_bound, math.inf)}."
        return Section(key="intervals", title="How sure", finding=finding)
    found = {
        "Log-normal (the default)": (fit.estimate, *fit.intervals["lognormal"]),
        "Normal": (fit.estimate, *fit.intervals["normal"]),
    }
    if profile := analysis.cached("profile", fit.profile_interval, "model", "level"):
        found["Profile likelihood"] = (fit.estimate, *profile)
    if resampled := analysis.result(BOOTSTRAP):
        found[f"Bootstrap, {resampled.kind}"] = (fit.estimate, *resampled.interval(fit.level))
    if drawn := analysis.result(POSTERIOR):
        label = "Bayesian model, in doubt" if in_doubt(drawn) else "Bayesian model"
        found[label] = (drawn.median, *drawn.interval())
    chart = ForestChart(
        key="intervals",
        title=f"{level_name(fit.level)} intervals for the population",
        subtitle=fit.title,
        axis=Axis("People"),
        rows=[Estimate(name, value, low, high, span(low, high)) for name, (value, low, high) in found.items()],
        markers=[Marker(fit.observed, "Recorded")],
        caption="These allow for chance only. The Summary's range also allows for the choice of model.",
    )
    rows = [{"name": name, "low": low, "high": high} for name, (_, low, high) in found.items()]
    table = Table(
        key="limits", title="Exact limits", columns=(Column("name", "Method"), *LIMITS), rows=rows, detail=True
    )
    finding = f"If this model is right, the population is {span(*fit.intervals['lognormal'])}."
    return Section(key="intervals", title="How sure", finding=finding, blocks=[chart, table])


def bootstrap(analysis: Analysis) -> Section:
    found, level = analysis.result(BOOTSTRAP), analysis.scenario.level
    if found is None:
        return Section(
            key="bootstrap",
            title="Bootstrap",
            finding="Make many imitation registers, and see how far their estimates spread.",
        )
    return describe(found, level, analysis.threshold)


def describe(found: Bootstrap, level: float, threshold: int = 0) -> Section:
    low, high = found.interval(level)
    blocks: list[Block] = [Notes(found.notes)]
    finding = "Nearly all imitation registers give no estimate, so the bootstrap gives no interval."
    if math.isfinite(low):
        least, most = found.share_recorded(level)
        finding = (
            f"The bootstrap gives {span(low, high)} people, of whom {percent(least)} to {percent(most)} are recorded."
        )
        heights, edges = np.histogram(found.sizes[np.isfinite(found.sizes)], 40)
        errors = " and ".join(about(error) for error in found.monte_carlo_error(level) if math.isfinite(error))
        blocks.append(
            XYChart(
                key="replicates",
                title="Estimates from the imitation registers",
                subtitle=f"{level_name(level)} interval: {span(low, high)}",
                series=[Series("Registers", list((edges[1:] + edges[:-1]) / 2), list(heights), "columns", "hidden")],
                x=Axis("People"),
                y=Axis("Registers"),
                markers=[Marker(low, "Low"), Marker(high, "High")],
                caption=errors and f"Another seed would move the limits by about {errors}.",
            )
        )
        if len(found.groups) > 1 and not threshold:
            blocks.append(
                Table(
                    key="groups",
                    title="By subgroup",
                    columns=(Column("level", "Group"), *LIMITS),
                    rows=found.subgroups(level).to_dict("records"),
                )
            )
    return Section(key="bootstrap", title="Bootstrap", finding=finding, blocks=blocks)
