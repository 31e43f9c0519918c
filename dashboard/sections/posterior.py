"""The Bayesian models."""

from typing import Any

from dashboard.analysis import Analysis, Job
from dashboard.sections.blocks import Axis, Block, Column, Notes, Section, Series, Table, XYChart
from dashboard.sections.formats import level_name, span
from dashboard.sections.models import ESTIMATE, LIMITS
from estimation.bayes.planning import plan_posterior
from estimation.bayes.results import Posterior
from estimation.notes import InputError
from estimation.plans import Plan
from estimation.terms import untimed
from estimation.wording import about


def _plan(analysis: Analysis) -> Plan[Any]:
    scenario = analysis.scenario
    terms = untimed(scenario.model.terms)
    try:
        return plan_posterior(
            analysis.register,
            terms,
            scenario.bayes.hidden_class,
            scenario.bayes.min_rate,
            scenario.level,
            scenario.seed,
        )
    except InputError:
        if analysis.restricted:
            # The reason may name a small group.
            raise InputError(
                "The Bayesian model cannot be run with these covariates. Use fewer, with a few levels each."
            ) from None
        raise


POSTERIOR = Job("posterior", "Bayesian model", _plan, ("model", "bayes", "seed", "level"))


def posterior(analysis: Analysis) -> Section | None:
    return None if (found := analysis.result(POSTERIOR)) is None else describe(found, analysis.threshold)


def in_doubt(found: Posterior) -> bool:
    return any(note.code in ("not-mixed", "poor-fit") for note in found.notes)


def describe(found: Posterior, threshold: int = 0) -> Section:
    """The tables hold small counts, so disclosure control leaves them out."""
    blocks: list[Block] = [Notes(found.notes)]
    if len(table := found.sensitivity):
        line = Series(
            "Median", list(table["min_rate"]), list(table["estimate"]), low=list(table["low"]), high=list(table["high"])
        )
        blocks.append(
            XYChart(
                key="min-rate",
                title="How the size depends on the lowest plausible rate",
                subtitle=f"Median and {level_name(found.level)} interval",
                series=[line],
                x=Axis("Lowest plausible rate"),
                y=Axis("People"),
            )
        )
    steps = list(range(len(found.sizes)))
    chains = [Series(f"Chain {k + 1}", steps, list(found.sizes[:, k]), tone=k) for k in range(4)]
    mixed = f"R-hat {found.rhat:.3f}; {found.ess:,.0f} effective draws"
    blocks.append(
        XYChart(
            key="traces",
            title="Four of the chains",
            subtitle=mixed,
            series=chains,
            x=Axis("Draw"),
            y=Axis("People"),
            detail=True,
        )
    )
    observed = Column("observed", "Recorded", "count")
    tables: dict[str, Any] = {
        "classes": (
            "Hidden classes",
            Column("class", "Class"),
            Column("recorded", "Recorded", "count"),
            Column("hidden", "Hidden", "count"),
            Column("chance", "Chance of being recorded", "percent"),
        ),
        "subgroups": (
            "Subgroups",
            Column("level", "Group"),
            observed,
            ESTIMATE,
            *LIMITS,
            Column("share", "Share of the population", "percent"),
        ),
        "residuals": (
            f"Fit to the counts (predictive p = {found.predictive_p:.2g})",
            Column("count", "Times recorded"),
            observed,
            Column("fitted", "Fitted", "number", 1),
            Column("residual", "Residual", "number", 2, "residual"),
        ),
        "coefficients": (
            "Coefficients",
            Column("term", "Term"),
            *(Column(key, key.capitalize(), "number", 2) for key in ("estimate", "low", "high")),
        ),
    }
    for key, (title, *columns) in tables.items():
        if len(frame := getattr(found, key)) and not threshold:
            blocks.append(
                Table(
                    key=key,
                    title=title,
                    columns=columns,
                    rows=frame.to_dict("records"),
                    detail=key in ("residuals", "coefficients"),
                )
            )
    finding = f"The Bayesian model gives about {about(found.median)}, with a {level_name(found.level)} interval of {span(*found.interval())}."
    if in_doubt(found):
        finding += " Do not quote it: see the warning."
    return Section(key="posterior", title="Bayesian model", finding=finding, blocks=blocks)
