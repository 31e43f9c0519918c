"""Who is missed, and is the difference real?"""

import math
from collections.abc import Sequence

import pandas as pd

from dashboard.analysis import Analysis
from dashboard.sections import subgroup_charts as charts
from dashboard.sections.blocks import Block, Column, Notes, Section, Table
from dashboard.sections.disclosure import blank, safe_notes
from dashboard.sections.formats import percent
from dashboard.sections.groups import hidden_groups, offered
from dashboard.sections.subgroup_charts import PER, Row, doubt, is_solid
from estimation import Note, Remedy
from estimation.arrays import Flags
from estimation.summary import Summary
from estimation.terms import columns_of, parse_terms, quote
from estimation.wording import listed

SIZES = (
    Column("level", "Group"),
    Column("observed", "Recorded", "count", help="recorded"),
    Column("hidden", "Hidden", "count", help="hidden"),
    Column("estimate", "Estimate", "count"),
    Column("low", "Low", "count"),
    Column("high", "High", "count"),
    Column("ratio", "Share recorded", "percent", 1, "share"),
)
VERDICT = Column(
    "verdict",
    "Against the rest",
    "status",
    help="Whether the share recorded differs from everyone else's by more than chance, allowing for the number of "
    "groups. Borrowed: nobody in the group was recorded twice. Uncertain or fragile: its figure is mostly noise.",
)


def chosen(analysis: Analysis) -> tuple[str, ...]:
    """The scenario's columns, or else the model's last grouping, or else the register's first."""
    names = offered(analysis)
    modelled = [name for name in columns_of(parse_terms(analysis.scenario.model.terms)) if name in names]
    return tuple(name for name in analysis.scenario.by if name in names) or tuple(modelled[-1:]) or names[:1]


def groups_of(analysis: Analysis, *columns: str) -> tuple[list[Row], Flags]:
    """The answer's groups, and which of them are withheld."""
    settings = analysis.scenario.summary
    key = ("subgroups", columns, settings.repeats_blocked, settings.pinned and analysis.scenario.model)
    frame = analysis.cached(key, lambda: analysis.answer.subgroups(*columns))
    rows, hidden = _screened(analysis, frame, columns)
    references = analysis.scenario.subgroups.populations.get(" × ".join(columns), {})
    for row in rows:
        row["reference"] = references.get(row["level"], math.nan)
        row["rate"] = PER * row["estimate"] / row["reference"]
        row["verdict"] = _verdict(row)
    return rows, hidden


def _verdict(row: Row) -> str:
    """A group can be clearly less visible even though its own figure is poorly known."""
    words = ["" if row["against_rest"] == "unclear" else row["against_rest"], doubt(row)]
    return ", ".join(filter(None, words)).capitalize() or "Not clearly different"


def _screened(analysis: Analysis, frame: pd.DataFrame, columns: Sequence[str]) -> tuple[list[Row], Flags]:
    rows = frame.to_dict("records")
    for row in rows:
        # The name of a small group may itself be a line from a record.
        if analysis.restricted and row["observed"] < analysis.threshold:
            row["level"] = "A small group"
    return rows, hidden_groups(analysis, frame, *columns)


def subgroups(analysis: Analysis, *columns: str) -> Section | None:
    """Under disclosure control small groups are blanked, and a pair of columns with any is left out whole."""
    if not (columns := columns or chosen(analysis)):
        return None
    answer, name = analysis.answer, " and ".join(columns)
    everyone, hidden = groups_of(analysis, *columns)
    if hidden.all() or (hidden.any() and len(columns) > 1):
        return None
    rows = [row for row, gone in zip(everyone, hidden, strict=True) if not gone]
    known = [row for row in rows if not math.isnan(row["ratio"])]
    rated = [row for row in known if not math.isnan(row["rate"])]
    partial = bool(hidden.any())
    blocks: list[Block] = [
        *([charts.shares(known, name, answer, partial)] if known else []),
        Notes(_notes(analysis, columns, rows)),
        *([charts.rates(rated, name, answer)] if rated else []),
        charts.sizes(rows, name, answer, partial),
    ]
    rates = (Column("reference", "Reference", "count"), Column("rate", f"Per {PER:,}", "count")) if rated else ()
    # The table has no room for the rates as well as the number hidden, which follows from its neighbours.
    sizes = [column for column in SIZES if not (rated and column.key == "hidden")]
    table = Table(
        key="subgroups",
        title=f"Sizes by {name}",
        caption=_total(answer),
        rows=everyone,
        columns=(*sizes, *rates, VERDICT),
        sortable=len(everyone) > 2,
    )
    finding = _finding(known, len(everyone), name, answer)
    return Section(key="subgroups", title="Who is missed", finding=finding, blocks=[*blocks, blank(table, hidden)])


def _finding(known: list[Row], groups: int, name: str, answer: Summary) -> str:
    """Leads with the least visible group that clearly differs and has a firm figure, or else the most visible."""
    central = answer.central
    if not known or central is None:
        return "There is no estimate for any of these groups."
    solid = sorted(filter(is_solid, known), key=lambda row: row["ratio"])
    lower = [row for row in solid if row["against_rest"] == "lower"]
    higher = [row for row in reversed(solid) if row["against_rest"] == "higher"]
    overall = f"The register sees about {percent(answer.observed / central)} of everyone."
    if not (lower or higher):
        which = " with a firm figure" if any(row["against_rest"] != "unclear" for row in known) else ""
        return f"By {name}, no group{which} is clearly less or more visible than the rest. {overall}"
    for lead in (*lower, *higher):
        own, rest = percent(lead["ratio"]), percent((answer.observed - lead["observed"]) / (central - lead["estimate"]))
        if own != rest:
            others = [f"“{row['level']}”" for row in known if row is not lead]
            whom = others[0] if groups == len(known) == 2 else "everyone else"
            word = "less" if lead["against_rest"] == "lower" else "more"
            return f"The register sees about {own} of “{lead['level']}”, clearly {word} than the {rest} that it sees of {whom}."
    return f"By {name}, the estimated shares differ little. {overall}"


def _total(answer: Summary) -> str:
    if answer.central is None:
        return ""
    return f"The groups add up to the answer, which is {answer.central:,.0f} before rounding."


def _notes(analysis: Analysis, columns: Sequence[str], rows: list[Row]) -> list[Note]:
    answer = analysis.answer
    doubts = (note for note in answer.notes if note.code.startswith(("unbounded", "fragile", "pinned-unbounded")))
    notes = list(safe_notes(doubts, analysis.threshold))
    if borrowing := [f"“{row['level']}”" for row in rows if doubt(row) == "borrowed"]:
        message = (
            f"Nobody in {listed(borrowing, 'or', most=4)} was recorded twice, so the share recorded leans on "
            "the other groups."
        )
        notes.append(Note("borrowed", message))
    if moving := [f"“{name}”" for name in columns if name in analysis.register.event_related]:
        message = (
            f"One person's records can differ in {listed(moving)}, so each is counted where they were first recorded."
        )
        notes.append(Note("first-record", message))
    if answer.pinned and answer.fit:
        used = columns_of(parse_terms(answer.fit.spec.terms))
        if absent := [name for name in columns if name not in used]:
            addable = [name for name in absent if name in analysis.register.covariates]
            terms = " + ".join(filter(None, [answer.fit.spec.terms, *map(quote, addable)]))
            remedies = (Remedy(f"Add {listed(addable)} to the model", {"model": {"terms": terms}}),) if addable else ()
            message = (
                f"The model does not use {listed(absent)}, so these groups differ only through its other covariates."
            )
            notes.append(Note("not-modelled", message, remedies))
    return notes


def of_model(analysis: Analysis, column: str) -> Section:
    """The groups under the model that is being studied, which need not be the answer."""
    fit = analysis.fit
    rows, hidden = _screened(analysis, fit.subgroups(column), (column,))
    columns = (*SIZES, Column("status", "Status", "status", help="status"))
    table = Table(key="subgroups", title=f"Sizes by {column}", rows=rows, columns=columns)
    finding = f"The groups by {column}, under this model: {fit.title}."
    return Section(key="model-subgroups", title="Who is missed", finding=finding, blocks=[blank(table, hidden)])
