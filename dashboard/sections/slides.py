"""A report cut into slides, the same for the presentation and the deck."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dashboard.sections.blocks import BarChart, Block, Chart, ForestChart, KeyFigures, Notes, Section, Table
from estimation.notes import Note

CHART_ROWS = 10
LABEL_LENGTH, WRAPPED_ROWS = 36, 6
"""A longer label takes two lines, so fewer rows fit."""
TABLE_ROWS = 8
NOTE_LINES = 10
LINE_LENGTH = 80


@dataclass(frozen=True)
class Slide:
    section: Section
    block: Block | None


def slides(sections: Sequence[Section]) -> list[Slide]:
    """A section shows its key figures and first chart; failing those its notes, or else its first table."""
    return [Slide(section, part) for section in sections for part in _parts(section)]


def _parts(section: Section) -> Sequence[Block | None]:
    blocks = [block for block in section.blocks if not getattr(block, "detail", False)]
    figures = [block for block in blocks if isinstance(block, KeyFigures)]
    charts = [block for block in blocks if isinstance(block, Chart)]
    notes = [note for block in blocks if isinstance(block, Notes) for note in block.notes]
    tables = [block for block in blocks if isinstance(block, Table)]
    pictures = [*figures[:1], *(pieces(charts[0]) if charts else ())]
    return pictures or list(_note_pages(notes)) or (pieces(tables[0]) if tables else [None])


def pieces(block: Block, table_rows: int = TABLE_ROWS) -> Sequence[Block]:
    """A block with too many rows for one slide, in parts of about equal size."""
    if isinstance(block, Table):
        return [replace(block, rows=block.rows[cut], highlight=None) for cut in _cuts(len(block.rows), table_rows)]
    if isinstance(block, ForestChart):
        most = WRAPPED_ROWS if any(len(row.label) > LABEL_LENGTH for row in block.rows) else CHART_ROWS
        return [replace(block, rows=block.rows[cut]) for cut in _cuts(len(block.rows), most)]
    if isinstance(block, BarChart):
        return [
            replace(
                block,
                categories=block.categories[cut],
                labels=block.labels[cut],
                series=[replace(series, values=series.values[cut]) for series in block.series],
            )
            for cut in _cuts(len(block.categories), CHART_ROWS)
        ]
    return [block]


def _cuts(rows: int, most: int) -> list[slice]:
    size = math.ceil(rows / math.ceil(rows / most)) if rows else 1
    return [slice(start, start + size) for start in range(0, rows, size)]


def _note_pages(notes: Sequence[Note]) -> Iterator[Notes]:
    page: list[Note] = []
    used = 0.0
    for note in notes:
        lines = math.ceil(len(note.message) / LINE_LENGTH) + 0.6
        if page and used + lines > NOTE_LINES:
            yield Notes(page)
            page, used = [], 0
        page.append(note)
        used += lines
    if page:
        yield Notes(page)
