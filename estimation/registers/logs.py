"""An event log, with one row for each record, as a register of people."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from estimation.arrays import Flags, Ints, distinct, keys
from estimation.notes import InputError, Note, Remedy
from estimation.registers.column_types import Cells
from estimation.registers.columns import is_text
from estimation.registers.register import EventLog, Register, Variation
from estimation.registers.settings import Preparation, Roles
from estimation.registers.shaping import shaped
from estimation.registers.spells import read_spells
from estimation.registers.table import Table, set_aside
from estimation.wording import counted, listed

LONGEST_WINDOW = 20_000


def from_log(cells: Cells, roles: Roles, frame: pd.DataFrame, keep: Flags, spells: Table | None) -> Register:
    preparation, notes, rows = cells.preparation, cells.notes, frame.index
    ids = cells.identifiers(str(roles.id))

    def drop(code: str, chosen: Flags, reason: str, warning: bool = False) -> None:
        notes.extend(set_aside(code, rows, keep & chosen, reason, warning=warning))
        keep[chosen] = False
        if not keep.any():
            raise InputError(
                f"No records are left once rows {reason} are set aside. Check the roles, the window and the filters."
            )

    drop("no-id", np.asarray(ids == ""), "with no identifier", warning=True)
    day, start, days = np.zeros(len(frame), np.int64), None, 0
    if roles.date:
        dates = cells.date(roles.date)
        drop("no-date", np.isnat(dates), "with no date", warning=True)
        start, end = _window(dates[keep], preparation)
        day, days = (dates - np.datetime64(start)).astype(np.int64), (end - start).days + 1
        drop("outside-window", (day < 0) | (day >= days), f"outside the window of {start} to {end}")
        for setting, chosen, words in (
            ("duplicates", _repeats(keep, *keys(cells.frame)), "that copy an earlier row exactly"),
            ("same_day", None, "that repeat a person's record on the same day"),
        ):
            repeats = _repeats(keep, ids.codes, day) if chosen is None else chosen
            if getattr(preparation, setting) != "keep":
                drop(setting.replace("_", "-"), repeats, words)
            elif repeats.any():
                notes.append(_kept_note(setting, rows[repeats], words))
    elif preparation.start or preparation.end:
        raise InputError("A window needs a column of dates. Leave the window out, or choose one.", settings=("date",))

    person, first = distinct(ids.codes[keep])
    counts = np.bincount(person)
    frame, day = frame[keep], day[keep]
    constant, related = {}, {}
    for name, column in frame.items():
        values, changed = _per_person(column, person, first)
        if changed:
            related[name] = Variation(changed, int((counts > 1).sum()))
        else:
            constant[name] = values
    if related:
        message = f"The values of {listed(related)} differ between one person's records, so they are left out of models by default."
        notes.append(Note("event-related-columns", message))
    own: dict = {
        setting: {n: v for n, v in getattr(preparation, setting).items() if n not in related}
        for setting in ("merges", "bands", "references")
    }
    covariates = shaped(pd.DataFrame(constant, index=frame.index[first]), replace(preparation, **own))
    log = EventLog(person, shaped(frame, preparation)[list(related)], day, start, days)
    if spells is not None:
        log = replace(log, spells=read_spells(Cells(spells, preparation), ids[keep][first], log, list(frame), notes))
    return Register(
        roles=roles, covariates=covariates, counts=counts, weights=np.ones(len(counts)), log=log, event_related=related
    )


def _window(dates: np.ndarray, preparation: Preparation) -> tuple[date, date]:
    try:
        start = date.fromisoformat(str(preparation.start or dates.min()))
        end = date.fromisoformat(str(preparation.end or dates.max()))
    except ValueError:
        raise InputError("The window's start and end must be dates. Write them as 2024-03-31.") from None
    if not 0 <= (end - start).days < LONGEST_WINDOW:
        problem = "ends before it starts" if end < start else "is over 50 years long"
        raise InputError(f"The window of {start} to {end} {problem}. Set its start and end.", settings=("start", "end"))
    return start, end


def _repeats(keep: Flags, *columns: np.ndarray) -> Flags:
    repeats = keep.copy()
    repeats[np.flatnonzero(keep)[distinct(*(column[keep] for column in columns))[1]]] = False
    return repeats


def _kept_note(setting: str, rows: pd.Index, words: str) -> Note:
    remedy = Remedy("Count them once", {"preparation": {setting: "drop" if setting == "duplicates" else "once"}})
    advice = "If they are one event entered twice, count them once: false repeats make the estimate too low."
    which = f"rows {listed(rows[:6])}" if len(rows) > 1 else f"row {rows[0]}"
    if len(rows) > 6:
        which += ", …"
    message = f"Kept {counted(len(rows), 'row')} {words} ({which}). {advice}"
    return Note(f"{setting.replace('_', '-')}-kept", message, (remedy,), reveals=1, discreet=f"Rows {words} were kept.")


def _per_person(column: pd.Series, person: Ints, first: Ints) -> tuple[object, int]:
    """Each person's value, from a record that has one, and how many people have two different values."""
    known = np.flatnonzero(column.array != "" if is_text(column) else column.notna())
    source = first.copy()
    source[person[known]] = known
    (values,) = keys(column.to_frame())
    differs = values[known] != values[source[person[known]]]
    return column.array[source], len(np.unique(person[known][differs]))
