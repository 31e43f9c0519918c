"""From a table and the user's choices to a register."""

from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from estimation.arrays import Flags
from estimation.notes import InputError, Note, Remedy
from estimation.registers.column_types import Cells
from estimation.registers.formats import read_table
from estimation.registers.logs import from_log
from estimation.registers.register import Register
from estimation.registers.roles import ROLE_WORDS, lengthen, resolve
from estimation.registers.settings import Filter, Preparation, Roles
from estimation.registers.shaping import kept, shaped
from estimation.registers.table import Table, set_aside

Source: TypeAlias = str | Path | pd.DataFrame | Table
HIGHEST_COUNT = 1_000_000


def read(
    source: Source,
    *,
    spells: Source | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    **settings: Any,
) -> Register:
    """A register from a file or a DataFrame. `settings` are the fields of Roles and of Preparation."""
    roles = Roles(**{name: settings.pop(name) for name in ("shape", *ROLE_WORDS) if name in settings})
    if unknown := set(settings) - set(Preparation.__dataclass_fields__):
        raise InputError(f"There is no setting called “{min(unknown)}”. Check its spelling against docs/package.md.")
    filters = {name: _filter(rule) for name, rule in settings.pop("filters", {}).items()}

    def table(of: Source, **options: Any) -> Table:
        return (
            of
            if isinstance(of, Table)
            else Table.from_frame(of)
            if isinstance(of, pd.DataFrame)
            else read_table(of, **options)
        )

    extra = None if spells is None else table(spells)
    return prepare(
        table(source, sheet=sheet, encoding=encoding), roles, Preparation(filters=filters, **settings), extra
    )


def _filter(rule: Any) -> Filter:
    """From its fields, or from the level or levels to keep."""
    if isinstance(rule, Filter):
        return rule
    if not isinstance(rule, dict):
        return Filter(levels=tuple(map(str, np.atleast_1d(list(rule) if isinstance(rule, set) else rule))))
    if set(rule) - {"levels", "low", "high"}:
        raise InputError("A filter has levels, or a low and a high. Check its spelling.")
    return Filter(**rule)


def prepare(table: Table, roles: Roles, preparation: Preparation, spells: Table | None = None) -> Register:
    cells = Cells(table, preparation)
    roles = resolve(cells, roles)
    if roles.shape == "wide":
        long = Cells(lengthen(cells), preparation)
        long.notes, cells = cells.notes, long
    taken = {getattr(roles, role): words for role, words in ROLE_WORDS.items() if getattr(roles, role)}
    unusable = {
        name: InputError(f"“{name}” is the {words}, so it cannot also be a covariate. Leave it out.")
        for name, words in taken.items()
    }
    columns = {}
    for name in [name for name in cells.frame.columns if name not in taken]:
        try:
            columns[name] = cells.covariate(name)
        except InputError as error:
            # The fault matters only if the column is used.
            unusable[name] = error
            if name in preparation.filters:
                raise
    frame = pd.DataFrame(columns, index=cells.frame.index, copy=False)
    keep = kept(frame, preparation)
    cells.notes += set_aside("filtered", frame.index, ~keep, "that the filters exclude")
    if not keep.any():
        raise InputError(
            "The filters leave nobody. Loosen them.",
            (Remedy("Remove all filters", {"preparation": {"filters": None}}),),
        )
    if roles.shape == "events":
        register = from_log(cells, roles, frame, keep, spells)
    elif spells is not None:
        raise InputError("Spells go with an event log. Remove them, or choose that shape.")
    else:
        register = _from_counts(cells, roles, frame, keep)
    return replace(register, unusable=unusable, notes=(*table.notes, *cells.notes, *register.notes))


def _from_counts(cells: Cells, roles: Roles, frame: pd.DataFrame, keep: Flags) -> Register:
    name, rows = str(roles.count), frame.index
    counts = cells.number(name, whole=True)
    if (huge := counts > HIGHEST_COUNT).any():
        raise cells.fault(name, huge, "is too large for the times one person was recorded. Choose another column.")
    weights = cells.number(roles.weight, whole=True) if roles.weight else np.ones(len(frame))
    aside: list[Note] = cells.notes
    aside += set_aside("no-weight", rows, keep & np.isnan(weights), f"with no value for {roles.weight}")
    keep = keep & (weights > 0)
    for code, chosen, reason in (
        ("no-count", np.isnan(counts), f"with no value for {name}"),
        ("zero-counts", counts == 0, "with a count of zero"),
    ):
        aside += set_aside(code, rows, keep & chosen, reason, weights[keep & chosen].sum(), warning=code == "no-count")
        keep &= ~chosen
    if not keep.any():
        raise InputError(f"Nobody has a count of one or more in “{name}”. Choose another column.")
    exposure = cells.number(roles.exposure) if roles.exposure else None
    if exposure is not None and (bad := keep & (exposure <= 0)).any():
        raise cells.fault(str(roles.exposure), bad, "is not above zero, yet that person was recorded. Correct it.")
    register = Register(
        roles=roles,
        covariates=shaped(frame if keep.all() else frame[keep], cells.preparation),
        counts=counts[keep].astype(np.int64),
        weights=weights[keep],
        exposure=None if exposure is None else exposure[keep],
    )
    return register if register.exposure is None else register.without(np.isnan(register.exposure), str(roles.exposure))
