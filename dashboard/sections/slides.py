"""A report cut into slides, the same for the presentation and the deck."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dashboard.sections import papers_tables
from dashboard.sections.blocks import BarChart, Block, Chart, ForestChart, KeyFigures, Notes, Section, Table
from dashboard.sections.headline import Proportions
from dashboard.sections.report import Report
from estimation.notes import Note

MOST_SLIDES = 8
"""In the story, with its cover."""
CHART_ROWS = 9
LABEL_LENGTH, WRAPPED_ROWS = 48, 6
"""A longer label takes two lines, so fewer rows fit."""
TABLE_ROWS, WORDY_ROWS = 12, 7
WORDY = 50
"""A table with a cell of more characters than this wraps its rows."""
NOTE_LINES = 13
LINE_LENGTH = 90
LARGEST_TYPE = 1.2
CROWDED = 1.2
"""Caveats up to this multiple of a slide are set a little smaller, to keep them together."""


@dataclass(frozen=True)
class Slide:
    section: Section
    block: Block | None


def story(report: Report) -> list[Slide]:
    """What follows the cover. The caveats take the room that the findings leave, and none is dropped."""
    *findings, trust = report.story
    told = [Slide(section, part) for section in findings for part in _picture(section)]
    crowded = lines(_notes(trust)) > CROWDED * NOTE_LINES
    caveats = _note_pages(_notes(trust), most=MOST_SLIDES - len(told) - 2 if crowded else 1)
    points = Notes([Note("point", point) for point in report.points])
    closing = Section(key="points", title="Main points", finding="What to take away", blocks=[points])
    return [*told, *(Slide(trust, page) for page in caveats or [Notes(())]), Slide(closing, points)]


def annex(report: Report) -> list[Slide]:
    """A section shows its key figures and first chart; failing those its first table, and its notes."""
    sections = sorted(report.annex, key=lambda section: section.key not in papers_tables.KEYS)
    return [
        Slide(replace(section, title=f"Annex · {section.title}"), part)
        for section in sections
        for part in _parts(section)
    ]


def lines(notes: Sequence[Note]) -> float:
    """The height of a list, with the gaps between its items."""
    return sum(math.ceil(len(note.message) / LINE_LENGTH) + 0.6 for note in notes)


def note_scale(notes: Notes) -> float:
    """The size of type at which a list fills its slide. Smaller type has both more lines and longer ones."""
    return min(LARGEST_TYPE, math.sqrt(NOTE_LINES / max(1, lines(notes.notes))))


def _notes(section: Section) -> list[Note]:
    return [note for block in section.blocks if isinstance(block, Notes) for note in block.notes]


def _picture(section: Section) -> Sequence[Block | None]:
    """A comparison of many scenarios takes two slides. Any other picture of the story fits on one."""
    if not section.blocks:
        return [None]
    picture = section.blocks[0]
    rows = len(getattr(picture, "rows", ()))
    if rows <= CHART_ROWS:
        return [picture]
    halves = _cuts(rows, math.ceil(rows / 2))
    if isinstance(picture, Table):
        return [replace(picture, rows=picture.rows[half]) for half in halves]
    if isinstance(picture, ForestChart):
        return [replace(picture, rows=picture.rows[half]) for half in halves]
    return [picture]


def _parts(section: Section) -> Sequence[Block]:
    blocks = [block for block in section.blocks if not getattr(block, "detail", False)]
    figures = [block for block in blocks if isinstance(block, KeyFigures)]
    charts = [block for block in blocks if isinstance(block, Chart)]
    if pictures := [*figures[:1], *(_pieces(charts[0]) if charts else ())]:
        return pictures
    tables = [part for block in blocks if isinstance(block, Table) for part in _pieces(block)]
    lists = [block for block in blocks if isinstance(block, Notes)]
    return [*tables, *(replace(page, title=block.title) for block in lists for page in _note_pages(block.notes))]


def _pieces(block: Block) -> Sequence[Block]:
    """A block with too many rows for one slide, in parts of about equal size."""
    if isinstance(block, Table):
        wordy = any(len(str(row.get(column.key))) > WORDY for row in block.rows for column in block.columns)
        cuts = _cuts(len(block.rows), WORDY_ROWS if wordy else TABLE_ROWS)
        return [replace(block, rows=block.rows[cut], highlight=None, patches=()) for cut in cuts]
    if isinstance(block, ForestChart):
        most = WRAPPED_ROWS if any(len(row.label) > LABEL_LENGTH for row in block.rows) else CHART_ROWS
        return [replace(block, rows=block.rows[cut]) for cut in _cuts(len(block.rows), most)]
    if isinstance(block, BarChart) and not isinstance(block, Proportions):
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


def _note_pages(notes: Sequence[Note], most: int = MOST_SLIDES) -> list[Notes]:
    pages = min(most, max(1, math.ceil(lines(notes) / NOTE_LINES)))
    return [Notes(notes[cut]) for cut in _cuts(len(notes), math.ceil(len(notes) / pages))]
