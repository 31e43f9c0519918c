"""Disclosure control: which recorded counts to hide, so that no small one can be read or worked out."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from dashboard.sections.blocks import WITHHELD, Table
from estimation.arrays import Flags, Floats
from estimation.notes import Note


def withheld(counts: ArrayLike, threshold: int) -> Flags:
    """The cells to hide in a list whose total is published, or in a table whose margins are.

    These are the counts under the threshold, and enough others that subtraction gives back neither one of them
    nor a sum under the threshold. A zero describes nobody, so it is shown.
    """
    values = np.nan_to_num(np.asarray(counts, dtype=float))
    hidden = (values > 0) & (values < threshold)
    if values.ndim == 1:
        _cover(values, hidden, threshold)
        return hidden
    while hidden.any():
        before = hidden.sum()
        for line, flags in (*zip(values, hidden, strict=True), *zip(values.T, hidden.T, strict=True)):
            _cover(line, flags, threshold)
        if hidden.sum() == before and not _cover_solvable(values, hidden, threshold):
            break
    return hidden


def withheld_within(counts: ArrayLike, threshold: int) -> Flags:
    """The rows of a two-way table to hide if only its margins are published, as for towns within regions.

    A column's total, less the rows that lie wholly in it, must not leave a small count.
    """
    values = np.nan_to_num(np.asarray(counts, dtype=float))
    totals, hidden = values.sum(axis=1), np.zeros(len(values), bool)
    for column in values.T:
        inside = (column == totals) & (totals >= threshold)
        if inside.any() and 0 < column[~inside].sum() < threshold:
            hidden[np.argmin(np.where(inside, totals, np.inf))] = True
    return hidden


def blank(table: Table, hidden: Iterable[bool], keep: Iterable[str] = ()) -> Table:
    """The table with every figure in the hidden rows withheld, except in the columns to keep.

    A ratio, fitted value or residual gives a count back as surely as the count itself, so all of them go.
    """
    flags = list(hidden)
    if not any(flags):
        return table
    marks = {column.key: WITHHELD for column in table.columns if column.kind != "text" and column.key not in keep}
    rows = [{**row, **marks} if flag else row for row, flag in zip(table.rows, flags, strict=True)]
    key = f"{WITHHELD} is withheld: it rests on very few recorded people, or would give such a count away."
    return replace(table, rows=rows, caption=f"{table.caption} {key}".strip())


def safe_notes(notes: Iterable[Note], threshold: int) -> tuple[Note, ...]:
    """The notes, each in its discreet wording if it would reveal a small count, or left out if it has none."""
    safe = (
        note if note.reveals >= threshold else replace(note, message=note.discreet, reveals=np.inf) for note in notes
    )
    return tuple(note for note in safe if note.message)


def _cover(values: Floats, hidden: Flags, threshold: int) -> None:
    """Hide the smallest other cells of a line until its total tells too little. Changes `hidden` in place."""
    for cell in np.argsort(values, kind="stable"):
        if not hidden.any() or (hidden.sum() > 1 and values[hidden].sum() >= threshold):
            return
        hidden[cell] |= values[cell] > 0


def _cover_solvable(values: Floats, hidden: Flags, threshold: int) -> bool:
    """Hide one more cell if several margins together still fix a small one. Says whether it did.

    The hidden cells are edges between rows and columns, and the margins fix an edge that lies on no cycle.
    Such an edge has an effective resistance of 1.
    """
    height, width = values.shape
    links = np.block([[np.zeros((height, height)), hidden], [hidden.T, np.zeros((width, width))]])
    inverse = np.linalg.pinv(np.diag(links.sum(axis=1)) - links, rcond=1e-10, hermitian=True)
    own = np.diag(inverse)
    resistance = own[:height, None] + own[None, height:] - 2 * inverse[:height, height:]
    spare = ~hidden & (values > 0)
    for row, column in np.argwhere(hidden & (values < threshold) & (resistance > 1 - 1e-7)):
        # A cell alone in its line is that line's margin, which only hiding the margin can protect.
        if min(np.count_nonzero(values[row]), np.count_nonzero(values[:, column])) < 2 or not spare.any():
            continue
        near = spare & (hidden[:, [column]] | (np.arange(height) == row)[:, None]) & hidden[[row]]
        choice = near if near.any() else spare
        hidden.flat[np.argmin(np.where(choice, values, np.inf))] = True
        return True
    return False
