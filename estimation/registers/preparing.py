"""From a table and the user's choices to a register."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from estimation.arrays import Flags
from estimation.keywords import checks_keywords
from estimation.notes import InputError, Note, Remedy
from estimation.registers.column_types import Cells
from estimation.registers.formats import read_table
from estimation.registers.logs import from_log
from estimation.registers.pooled import times_recorded
from estimation.registers.register import Register
from estimation.registers.roles import ROLE_WORDS, lengthen, resolve
from estimation.registers.settings import Dates, Filter, Preparation, Roles, Shape
from estimation.registers.shaping import kept, shaped
from estimation.registers.table import Table, set_aside

Source: TypeAlias = str | Path | pd.DataFrame | Table
HIGHEST_COUNT = 1_000_000


@checks_keywords()
def read(
    source: Source,
    *,
    shape: Shape | None = None,
    count: str | None = None,
    weight: str | None = None,
    exposure: str | None = None,
    full_exposure: str | None = None,
    id: str | None = None,
    date: str | None = None,
    start: str | None = None,
    end: str | None = None,
    spells: Source | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    day_first: bool | None = None,
    dates: Dates | None = None,
    pooled_top: bool = False,
    occasions: int | None = None,
    missing: Literal["level", "drop"] = "level",
    duplicates: Literal["keep", "drop"] = "keep",
    same_day: Literal["keep", "once"] = "keep",
    filters: Mapping[str, Any] | None = None,
    merges: Mapping[str, Mapping[str, str]] | None = None,
    bands: Mapping[str, tuple[float, ...]] | None = None,
    references: Mapping[str, str] | None = None,
) -> Register:
    """Read a file or a DataFrame as a `Register`. Its `notes` say what was detected, changed or set aside.

    Parameters
    ----------
    source
        A DataFrame, or the path of a CSV, Excel, OpenDocument, SPSS, Stata, SAS, R or Parquet file.
    shape
        "people" has a row for each person, "frequencies" one for each group of alike people, "wide" a column for
        each count, and "events" a row for each record. Detected if not given.
    count, weight, exposure
        The columns with the times recorded, the number of people and the time at risk.
        A role that is not given is detected; "" says that no column has it.
    full_exposure
        The column with the time at risk had the person never been recorded, where a record shortens `exposure`.
    id, date
        Likewise, the columns with an event log's person and date.
    start, end
        An event log's window as ISO dates, both included. By default its first and last date.
    spells
        A path or DataFrame of periods by person: when they were at risk, or had a value that changes.
    sheet
        The sheet of a workbook, by default the fullest, or the data frame in an R file.
    encoding
        The codec of a text file, such as "cp1252". Detected if not given.
    decimal
        The decimal mark, where the numbers leave it in doubt.
    day_first
        Whether 01/02/2024 is in February, where the dates leave it in doubt.
    dates
        How to read dates that leave it in doubt: "year-first"; day numbers from "excel", "stata" or "r";
        and for dates that Excel half converted, "swapped" or "as-stored".
    pooled_top
        Read a pooled count such as 6+ as 6, which understates the repeats. By default it is fitted as 6 or more.
    occasions
        How many chances each person had to be recorded, such as nights or sweeps. Capture histories set it.
    missing
        A missing category is a "level" of its own, or "drop" leaves those people out.
    duplicates
        "keep" or "drop" exact copies of a row in an event log.
    same_day
        "keep" all of a person's records on one day, or count them "once".
    filters
        The rows to keep, ends included: `{"sex": ["f"], "age": {"low": 18, "high": 65}}`.
    merges
        New names for levels: `{"origin": {"Surinam": "Other", "Turkey": "Other"}}`.
    bands
        The cuts that turn a column of numbers into groups: `{"age": (18, 30)}`.
    references
        The level that the others are compared with: `{"sex": "m"}`. By default the first in order.

    Examples
    --------
    >>> import pandas as pd
    >>> import estimation
    >>> table = pd.DataFrame({"sex": ["f", "f", "m", "m"], "visits": [1, 2, 1, 2], "people": [60, 9, 85, 21]})
    >>> estimation.read(table, count="visits", weight="people")
    Register of 175 people, with sex
    >>> estimation.read(table, count="visits", weight="people", filters={"sex": "f"}).observed
    69
    """
    roles = Roles(
        shape=shape, count=count, weight=weight, exposure=exposure, full_exposure=full_exposure, id=id, date=date
    )
    preparation = Preparation(
        start=start,
        end=end,
        day_first=day_first,
        dates=dates,
        decimal=decimal,
        pooled_top=pooled_top,
        occasions=occasions,
        duplicates=duplicates,
        same_day=same_day,
        missing=missing,
        filters={name: _filter(rule) for name, rule in (filters or {}).items()},
        merges=merges or {},
        bands=bands or {},
        references=references or {},
    )
    return prepare(_table(source, sheet, encoding), roles, preparation, None if spells is None else _table(spells))


def _table(source: Source, sheet: str | None = None, encoding: str | None = None) -> Table:
    if isinstance(source, Table):
        return source
    if isinstance(source, pd.DataFrame):
        return Table.from_frame(source)
    return read_table(source, sheet=sheet, encoding=encoding)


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
    return replace(
        register,
        occasions=preparation.occasions,
        unusable=unusable,
        notes=(*table.notes, *cells.notes, *register.notes),
    )


def _from_counts(cells: Cells, roles: Roles, frame: pd.DataFrame, keep: Flags) -> Register:
    name, rows = str(roles.count), frame.index
    counts, pooled_from = times_recorded(cells, name)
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
    if roles.full_exposure and exposure is None:
        message = "The time at risk if never recorded goes with the time really at risk. Choose that column too."
        raise InputError(message, settings=("exposure",))
    full = cells.number(roles.full_exposure) if roles.full_exposure else None
    register = Register(
        roles=roles,
        covariates=shaped(frame if keep.all() else frame[keep], cells.preparation),
        counts=counts[keep].astype(np.int64),
        weights=weights[keep],
        exposure=None if exposure is None else exposure[keep],
        full_exposure=None if full is None else full[keep],
        pooled_from=pooled_from,
    )
    for clock in ("exposure", "full_exposure"):
        if (times := getattr(register, clock)) is not None:
            register = register.without(np.isnan(times), getattr(roles, clock))
    return register
