"""Who is missed?"""

import math
from typing import Any

from dashboard.analysis import Analysis
from dashboard.sections.blocks import Axis, BarChart, Bars, Column, Estimate, ForestChart, Notes, Section, Table
from dashboard.sections.disclosure import blank, safe_notes, withheld, withheld_within
from dashboard.sections.formats import level_name, percent
from dashboard.sections.models import ESTIMATE, LIMITS, STATUS
from estimation import Note, Remedy
from estimation.terms import columns_of, parse_terms, quote
from estimation.wording import about, listed


def chosen(analysis: Analysis) -> tuple[str, ...]:
    """The scenario's columns, or else the model's last grouping, or else the register's first."""
    groupings = analysis.register.groupings
    modelled = [name for name in columns_of(parse_terms(analysis.fit.spec.terms)) if name in groupings]
    return tuple(name for name in analysis.scenario.by if name in groupings) or tuple(modelled[-1:]) or groupings[:1]


def subgroups(analysis: Analysis, *columns: str) -> Section | None:
    """Under disclosure control small groups are blanked, and a pair of columns with any is left out whole."""
    fit, columns = analysis.fit, columns or chosen(analysis)
    if not columns:
        return None
    frame = fit.subgroups(*columns)
    hidden = withheld(frame["observed"].to_numpy(), analysis.threshold)
    if hidden.any() and len(columns) == 1:
        for other in set(fit.register.groupings) - {fit.register.spelling(columns[0])}:
            hidden |= withheld_within(_crossed(analysis, columns[0], other).loc[frame["level"]], analysis.threshold)
    if hidden.all() or (hidden.any() and len(columns) > 1):
        return None
    everyone, frame = frame.to_dict("records"), frame[~hidden]
    if analysis.restricted:
        # The name of a small group may itself be a line from a record.
        for row in everyone:
            row["level"] = "A small group" if row["observed"] < analysis.threshold else row["level"]
    rows, name = frame.to_dict("records"), " and ".join(columns)
    known = sorted((row for row in rows if not math.isnan(row["ratio"])), key=lambda row: row["ratio"])
    finding = "This model gives no estimate for any of these groups."
    if known and percent(known[0]["ratio"]) == percent(known[-1]["ratio"]):
        finding = (
            f"This model takes the register to see the same share of each group: about {percent(known[0]['ratio'])}."
        )
    elif known:
        least, most = known[0], known[-1]
        finding = f"The register sees about {percent(least['ratio'])} of “{least['level']}”, against {percent(most['ratio'])} of “{most['level']}”."
    notes = list(
        safe_notes((note for note in fit.notes if note.code.startswith(("unbounded", "fragile"))), analysis.threshold)
    )
    if absent := [column for column in columns if column not in columns_of(parse_terms(fit.spec.terms))]:
        terms = " + ".join(filter(None, [fit.spec.terms, *map(quote, absent)]))
        remedy = Remedy(f"Add {listed(absent)} to the model", {"model": {"terms": terms}})
        notes.append(
            Note(
                "not-modelled",
                f"The model does not use {listed(absent)}, so these groups differ only through its other covariates.",
                (remedy,),
            )
        )
    bars = BarChart(
        key="hidden",
        title=f"Recorded and hidden people, by {name}",
        subtitle=f"{fit.title}. Some groups are withheld" if hidden.any() else fit.title,
        categories=list(frame["level"]),
        axis=Axis("People"),
        series=[Bars("Recorded", list(frame["observed"]), "recorded"), Bars("Hidden", list(frame["hidden"]), "hidden")],
        labels=["no estimate" if math.isnan(size) else f"about {about(size)}" for size in frame["estimate"]],
    )
    shares = ForestChart(
        key="shares",
        title="Share of each group that is recorded",
        subtitle=f"With {level_name(fit.level)} intervals",
        axis=Axis("Recorded", "percent"),
        rows=[
            Estimate(row["level"], row["ratio"], row["ratio_low"], row["ratio_high"], percent(row["ratio"]))
            for row in known
        ],
    )
    table = Table(
        key="subgroups",
        title=f"Sizes by {name}",
        rows=everyone,
        columns=(
            Column("level", "Group"),
            Column("observed", "Recorded", "count", help="recorded"),
            Column("hidden", "Hidden", "count", help="hidden"),
            ESTIMATE,
            *LIMITS,
            Column("ratio", "Share recorded", "percent", 1, "share"),
            STATUS,
        ),
    )
    return Section(
        key="subgroups",
        title="Who is missed",
        finding=finding,
        blocks=[Notes(notes), bars, *([shares] if known else []), blank(table, hidden)],
    )


def _crossed(analysis: Analysis, column: str, other: str) -> Any:
    """The people recorded, with a row for each level of the one column and a column for each of the other."""
    pairs = analysis.cached(("crossed", column, other), lambda: analysis.fit.subgroups(column, other), "model")
    return pairs.pivot(index="level_1", columns="level_2", values="observed")
