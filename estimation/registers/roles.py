"""Decide the shape of a table and the role of its columns, where the user has not."""

import re
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from estimation.notes import InputError, Note, Remedy
from estimation.registers.column_types import Cells
from estimation.registers.columns import as_text, recode
from estimation.registers.grid import TOTAL
from estimation.registers.names import POOLED, find, suggests
from estimation.registers.settings import Roles
from estimation.registers.table import Table
from estimation.registers.values import blanks
from estimation.wording import listed

ROLE_WORDS = {
    "count": "times recorded",
    "weight": "number of people",
    "exposure": "time at risk",
    "full_exposure": "time at risk if never recorded",
    "id": "person",
    "date": "date",
}
_WIDE = re.compile(rf"(?i)(?:[fn][ _(]?)?(\d{{1,4}}|{POOLED})\)?(?: ?(?:x|×|times?))?")


def wide_columns(table: Table) -> dict[str, str]:
    """The columns headed f1, f2 and so on, each with its count."""
    found = {name: match[1] for name in table.frame.columns if (match := _WIDE.fullmatch(name))}
    return found if {"1", "2"} <= set(found.values()) else {}


def lengthen(cells: Cells) -> Table:
    """A wide frequency table with one row for each cell. Totals that disagree with their row are reported."""
    table, counts = cells.table, wide_columns(cells.table)
    if not counts:
        raise InputError(
            "A wide frequency table needs columns headed f1, f2 and so on. Rename them, or choose another shape."
        )
    frame = table.frame
    totals = [name for name in frame if re.fullmatch(TOTAL, name)]
    people = np.column_stack([np.nan_to_num(cells.number(name, whole=True)) for name in counts])
    for name in totals:
        if (wrong := np.abs(cells.number(name, whole=True) - people.sum(axis=1)) > 0).any():
            message = (
                f"The total in row {frame.index[wrong][0]} is not the sum of that row. The cells were used; check them."
            )
            cells.notes.append(
                Note("wrong-total", message, warning=True, reveals=1, discreet="A total in the file does not add up.")
            )
    rows, columns = np.nonzero(people)
    labels = frame.drop(columns=[*counts, *totals]).iloc[rows].reset_index(drop=True)
    long = pd.concat(
        [
            pd.DataFrame({"times recorded": np.array([*counts.values()])[columns], "people": people[rows, columns]}),
            labels,
        ],
        axis=1,
    )
    return Table.from_frame(long, table.notes, frame.index[rows].to_numpy(), table.decimal)


def resolve(cells: Cells, asked: Roles) -> Roles:
    """Every role as a column's name, or None."""
    names = list(cells.frame.columns)
    if asked.shape == "wide" or (not asked.shape and not asked.count and not asked.id and wide_columns(cells.table)):
        return Roles(shape="wide", count="times recorded", weight="people")
    given = {
        role: name and find(name, names) for role, name in asdict(asked).items() if role != "shape" and name is not None
    }
    if len({name for name in given.values() if name}) < sum(map(bool, given.values())):
        raise InputError("One column has two roles. Choose a different column for each.")
    found = dict(given)

    def candidates(role: str, kind: str = "") -> list[str]:
        free = [name for name in names if name not in found.values()]
        return [name for name in free if suggests(name, role) and (not kind or cells.kind(name) == kind)]

    def detect(role: str, choices: list[str], question: str = "") -> None:
        if role not in found and len(choices) == 1:
            found[role] = choices[0]
        elif question and not found.get(role):
            choices = choices or [name for name in names if name not in found.values()]
            shape = "events" if role in ("id", "date") else None
            remedies = tuple(Remedy(name, {"roles": {role: name, "shape": shape}}) for name in choices[:8])
            raise InputError(f"{question} Choose {listed(choices, 'or')} (--{role}).", remedies)

    logged = asked.shape == "events" or (
        not asked.shape and not given.get("count") and (given.get("id") or given.get("date"))
    )
    if not asked.shape and not logged and not given.get("count") and not candidates("count"):
        logged = any(cells.frame[name].duplicated().any() for name in candidates("id"))
    if logged:
        for role in ("count", "weight", "exposure", "full_exposure"):
            if given.get(role) and not asked.shape:
                raise InputError(
                    f"An event log has one row for each record, so it takes no {role} column. Leave that role out."
                )
        detect("id", candidates("id"), "Which column says who was recorded?")
        dated = [
            name for name in names if name != found["id"] and not suggests(name, "birth") and cells.kind(name) == "date"
        ]
        detect("date", [name for name in dated if name.casefold() in ("date", "datum")] or dated)
        roles = Roles(shape="events", id=found["id"], date=found.get("date") or None)
    else:
        if asked.shape != "people":
            detect(
                "weight",
                [
                    name
                    for name in candidates("weight", "number")
                    if len(names) > 1 and _may_be_weight(cells, name, found)
                ],
            )
        counts = [name for name in candidates("count") if cells.kind(name) != "date"]
        numeric = (
            []
            if counts or "count" in found
            else [n for n in names if n not in found.values() and cells.kind(n) == "number"]
        )
        detect("count", counts or numeric, "Which column says how many times each person was recorded?")
        if asked.shape == "frequencies":
            detect("weight", [], "Which column says how many people each row stands for?")
        detect("exposure", [name for name in candidates("exposure", "number") if name.casefold() == "exposure"])
        weight = found.get("weight") if asked.shape != "people" else None
        roles = Roles(
            shape="frequencies" if weight else "people",
            count=found["count"],
            weight=weight or None,
            exposure=found.get("exposure") or None,
            full_exposure=found.get("full_exposure") or None,
        )
        cells.notes += _doubts(cells, roles, asked)
    detected = [
        f"“{name}” is the {ROLE_WORDS[role]}"
        for role, name in asdict(replace(roles, shape=None)).items()
        if name and role not in given
    ]
    if detected:
        cells.notes.append(Note("roles", f"Detected that {listed(detected)}."))
    return roles


def _may_be_weight(cells: Cells, name: str, found: dict[str, str]) -> bool:
    """A column called weight may be kilograms, and one called frequency may be the count itself."""
    others = [other for other in cells.frame if other != name]
    if name.casefold() in ("weight", "weights", "n", "f") and (
        len(cells.frame) > 100 or cells.frame[others].duplicated().any()
    ):
        return False
    return bool(found.get("count")) or any(
        suggests(other, "count") or cells.kind(other) == "number" for other in others
    )


def _doubts(cells: Cells, roles: Roles, asked: Roles) -> list[Note]:
    """Signs that the rows are not people."""
    frame = cells.frame
    if roles.weight or asked.weight is not None or asked.shape:
        return []
    numeric = [name for name in frame if name != roles.count and len(frame) <= 100 and cells.kind(name) == "number"]
    if numeric and len(frame) > 2 and not frame.drop(columns=numeric[-1]).duplicated().any():
        remedy = Remedy(f"“{numeric[-1]}” is the number of people", {"roles": {"weight": numeric[-1]}})
        message = f"Each row was read as one person, but this looks like a frequency table. If it is, name “{numeric[-1]}” as the number of people."
        return [Note("maybe-frequencies", message, (remedy,), warning=True, settings=("weight",))]
    for name in frame:
        if suggests(name, "id") and "name" not in name.lower():
            text = as_text(frame[name])
            named = recode(text, text.categories.where(~blanks(text.categories), ""))
            if pd.Series(named[named != ""]).duplicated().any():
                return [
                    Note(
                        "repeated-ids",
                        f"Some values of “{name}” are in several rows, and each row was read as a different person.",
                        warning=True,
                    )
                ]
    return []
