"""The times recorded, where a table ends in a count such as 4+ that stands for that many or more."""

import re

import numpy as np

from estimation.arrays import Floats
from estimation.notes import Note
from estimation.registers.column_types import Cells
from estimation.registers.columns import is_text, recode
from estimation.registers.names import ABOVE, POOLED
from estimation.registers.table import Table
from estimation.registers.values import matching, stripped


def least_of(label: str) -> int:
    """The smallest count that a label stands for: 4 for each of 4, 4+ and >3."""
    return int(re.sub(r"\D", "", label)) + (1 if re.fullmatch(ABOVE, label) else 0)


def times_recorded(cells: Cells, name: str) -> tuple[Floats, int | None]:
    """Each row's count, and the top count if it is to be fitted as that many or more."""
    column = cells.frame[name]
    if not is_text(column):
        return cells.number(name, whole=True), None
    texts = stripped(column.array.categories)
    pooled = {text: least_of(text) for text in texts[matching(texts, POOLED)]}
    if not pooled:
        return cells.number(name, whole=True), None
    plain = recode(column.array, [str(pooled.get(text, text)) for text in texts])
    exact = Cells(Table(cells.frame.assign(**{name: plain}), decimal=cells.table.decimal), cells.preparation)
    counts = exact.number(name, whole=True)
    label = min(pooled, key=pooled.__getitem__)
    least = pooled[label]
    if cells.preparation.pooled_top:
        message = f"The pooled count {label} was read as {least}, which understates the repeats."
        cells.notes.append(Note("pooled-top", message))
        return counts, None
    if least < 2:
        problem = "pools people recorded once with the others, so it says nothing of repeats. Give the exact counts."
        raise cells.fault(name, np.asarray(texts == label)[column.array.codes], problem)
    message = f"The count {label} was taken as {least} or more."
    if (counts > least).any():
        message += " Higher counts were pooled with it."
    cells.notes.append(Note("pooled-count", message))
    return np.minimum(counts, least), least
