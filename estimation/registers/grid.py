"""Find the table in a grid of text: its header below any titles, and its end above any totals and sources."""

import re
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np
import pandas as pd

from estimation.notes import InputError, Note
from estimation.registers.column_types import POOLED
from estimation.registers.columns import in_use
from estimation.registers.names import key
from estimation.registers.table import Table, set_aside
from estimation.registers.values import NO_VALUE, VALUE

HEAD = 60
"""How many rows the header is looked for in."""
TOTAL = r"(?i)(?:(?:grand|sub)[ -]?)?(?:totals?|totaal|sum|gesamt|σ):?"
_VALUE = re.compile(f"{VALUE}|{POOLED}")


def find_header(rows: Sequence[Sequence[str]]) -> int | None:
    """The index of the header: the row that has words where the rows under it have numbers or dates."""
    filled = {index: [cell.strip() for cell in row] for index, row in enumerate(rows) if any(map(str.strip, row))}
    if not filled:
        raise InputError("The file is empty. Use a table with a header row and at least one row under it.")
    width = int(np.quantile([sum(map(bool, row)) for row in filled.values()], 0.8, method="higher"))
    full = [index for index, row in filled.items() if sum(map(bool, row)) >= max(min(2, width), width / 2)]
    best, best_score = None, (0, 0)
    for place, index in enumerate(full[:20]):
        row, below = filled[index], [filled[later] for later in full[place + 1 : place + 30]]
        words = [column for column, cell in enumerate(row) if key(cell) not in NO_VALUE and not _VALUE.fullmatch(cell)]
        labels = sum(_holds_values(below, column) for column in words)
        counting = "|1|2|3|" in f"|{'|'.join(row)}|" and best is None
        score = (labels + 3 * counting, sum(map(bool, row)))
        titled = best is not None and (width == 1 or index > best + 1) and full[place - 1] == best
        if score[0] and (score > best_score or (score == best_score and titled)):
            best, best_score = index, score
        elif best is not None and not score[0] and place > 3:
            break
    if best is None and not any(_VALUE.fullmatch(cell) for cell in filled[full[0]]):
        return full[0]
    return best


def _holds_values(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if column < len(row) and key(row[column]) not in NO_VALUE]
    return bool(cells) and 2 * sum(bool(_VALUE.fullmatch(cell)) for cell in cells) >= len(cells)


def from_rows(rows: Sequence[Sequence[str]], notes: tuple[Note, ...], decimal: str) -> Table:
    header = find_header(rows[:HEAD])
    first = 0 if header is None else header + 1
    columns = zip_longest(*rows[first:], fillvalue="")
    body = pd.DataFrame(
        {place: pd.Series(cells, dtype="str").astype("category") for place, cells in enumerate(columns)}
    )
    return tabulate(rows[:first], body, notes, decimal)


def tabulate(
    top: Sequence[Sequence[str]], body: pd.DataFrame, notes: tuple[Note, ...], decimal: str, skipped: int = 0
) -> Table:
    """`top` is the rows down to the header, and `body` has the rest as categories of text."""
    header = [*top[-1]] if top else []
    header += [""] * (body.shape[1] - len(header))
    rows = pd.RangeIndex(len(body)) + len(top) + skipped + 1
    titles = np.array([any(map(str.strip, row)) for row in top[:-1]], bool)
    found = set_aside("title-rows", pd.RangeIndex(len(titles)) + skipped + 1, titles, "above the header")
    if not top:
        found.append(Note("no-header", "The file has no header row, so its columns are named by number."))

    def where(place: int, pattern: str) -> np.ndarray:
        column = body.iloc[:, place].array
        return np.asarray(column.categories.str.strip().str.fullmatch(pattern))[column.codes]

    filled = {place: cells for place in range(body.shape[1]) if (cells := ~where(place, "")).any()}
    if not filled:
        raise InputError("There are no rows of data under the header. Add at least one.")
    places = list(filled)
    cells = sum(filled.values(), np.zeros(len(body), np.int16))
    repeated = np.logical_and.reduce(
        [where(p, re.escape(header[p].strip()).replace("\\ ", " ")) for p in places[:3]]
    ) & (cells > 0)
    totals = np.logical_or.reduce([where(place, TOTAL) for place in places[:3]])
    remark = (cells == 1) & filled[places[0]] & ~where(places[0], f"{VALUE}|{POOLED}")
    if len(places) == 1:
        remark &= np.maximum.accumulate(cells == 0) & (remark.mean() < 0.5)
    else:
        remark |= (cells <= 2) & where(places[0], r"(?i)(?:source|bron|notes?|exported|generated|printed)\b.*")
    below = np.logical_and.accumulate((remark | (cells == 0) | totals)[::-1])[::-1] & remark & ~totals
    found += set_aside("repeated-header", rows, repeated, "that repeat the header")
    found += set_aside("total-rows", rows, totals, "of totals")
    found += set_aside("footer-rows", rows, below, "of remarks below the table")
    keep = (cells > 0) & ~(repeated | totals | below)
    if len(places) == 1 and keep.any():
        found += set_aside("empty-rows", rows, (cells == 0) & (rows < rows[keep][-1]), "with nothing in them")
    # An empty column is kept only if it is named: in a wide table it is a count that nobody has.
    named = [place for place in range(body.shape[1]) if place in filled or header[place].strip()]
    frame = pd.DataFrame({place: in_use(body.iloc[:, place].array[keep]) for place in named})
    frame.columns = [header[place] for place in named]
    return Table.from_frame(frame, (*notes, *found), rows.to_numpy()[keep], decimal)
