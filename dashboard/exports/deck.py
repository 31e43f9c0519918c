"""The report as a 16:9 PowerPoint deck."""

import io
from typing import Any

from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Emu, Inches, Pt

from dashboard.exports.deck_charts import Box, add_chart
from dashboard.exports.deck_parts import TYPEFACE, rgb
from dashboard.exports.geometry import printable
from dashboard.sections.blocks import BarChart, Chart, ForestChart, KeyFigures, Notes, Table, XYChart
from dashboard.sections.formats import cell
from dashboard.sections.report import Report
from dashboard.sections.slides import Slide, pieces, slides
from dashboard.sections.style import HEAT, INK, SOFT_INK, TONES

TITLE_ONLY = 5
LEFT, WIDTH = 0.7, 11.93
WHITE = "#ffffff"


def write(report: Report) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Emu(12_192_000), Emu(6_858_000)
    deck.core_properties.title = printable(report.title)[:250]
    deck.core_properties.last_modified_by = deck.core_properties.comments = ""
    _cover(deck, report)
    tables = [block for block in report.provenance.blocks if isinstance(block, Table)]
    closing = [Slide(report.provenance, part) for table in tables for part in pieces(table, table_rows=14)]
    for slide in (*slides(report.sections), *closing):
        _slide(deck, slide, report.source)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _cover(deck: Any, report: Report) -> None:
    page = _page(deck, report.title, _box(1.5, 2.5), 44 if len(report.title) < 110 else 24, WHITE, MSO_ANCHOR.BOTTOM)
    page.background.fill.solid()
    page.background.fill.fore_color.rgb = rgb(TONES["recorded"])
    _text(page, report.subtitle, _box(4.15, 1.5), 24, TONES["hidden"])
    _text(page, report.source, _box(6.6, 0.6), 14, TONES["hidden"])


def _slide(deck: Any, slide: Slide, source: str) -> None:
    section, block = slide.section, slide.block
    size = 28 if len(section.finding) < 130 else 22 if len(section.finding) < 250 else 16
    page = _page(deck, section.finding, _box(0.7, 1.2), size, INK, MSO_ANCHOR.TOP)
    _text(page, section.title, _box(0.35, 0.4), 16, TONES["accent"], bold=True)
    _text(page, source, _box(6.98, 0.4, width=11.2), 11, SOFT_INK)
    _text(page, str(len(deck.slides)), _box(6.98, 0.4, left=12.2, width=0.6), 11, SOFT_INK)
    if isinstance(block, Chart):
        _chart(page, block)
    elif isinstance(block, Table):
        _table(page, block)
    elif isinstance(block, KeyFigures):
        _figures(page, block)
    elif isinstance(block, Notes):
        frame = _text(page, "\n".join(note.message for note in block.notes), _box(2.0, 4.8), 20, INK)
        for paragraph in frame.paragraphs:
            paragraph.space_after = Pt(14)
    notes = [note.message for item in section.blocks if isinstance(item, Notes) for note in item.notes]
    page.notes_slide.notes_text_frame.text = printable("\n".join([getattr(block, "caption", ""), *notes]).strip())


def _chart(page: Any, chart: Chart) -> None:
    _text(page, chart.title, _box(1.85, 0.35), 16, INK, bold=True)
    _text(page, chart.subtitle, _box(2.17, 0.35), 13, SOFT_INK)
    left, top, width, height = box = _box(2.55, 4.4)
    if isinstance(chart, BarChart | ForestChart | XYChart):
        add_chart(page.shapes, chart, box)
        return
    # PowerPoint has no heat map of its own.
    from dashboard.exports.pictures import picture

    image = page.shapes.add_picture(io.BytesIO(picture(chart, "", "png", titled=False)), left, top)
    scale = min(width / image.width, height / image.height)
    image.width, image.height = int(image.width * scale), int(image.height * scale)


def _figures(page: Any, block: KeyFigures) -> None:
    across = len(block.figures) if len(block.figures) < 4 else (len(block.figures) + 1) // 2
    width = WIDTH / across
    size = min(48, int(120 * (width - 0.3) / max(1, *(len(figure.value) for figure in block.figures))))
    for place, figure in enumerate(block.figures):
        left, top = (
            LEFT + width * (place % across),
            (2.9 if across == len(block.figures) else 2.15) + 2.35 * (place // across),
        )
        tint = TONES["accent" if figure.lead else "recorded"]
        _text(page, figure.label, _box(top, 0.4, left, width - 0.3), 18, SOFT_INK, bold=True)
        _text(page, figure.value, _box(top + 0.4, 0.85, left, width - 0.1), size, tint, bold=True)
        _text(page, figure.explanation, _box(top + 0.55 + size / 65, 0.9, left, width - 0.4), 16, SOFT_INK)


def _table(page: Any, table: Table) -> None:
    texts = [[column.label for column in table.columns]]
    texts += [[cell(row.get(column.key), column) for column in table.columns] for row in table.rows]
    dense = len(texts) > 9 or len(table.columns) > 6 or sum(len(text) for line in texts for text in line) > 600
    _text(page, table.title, _box(1.72, 0.35), 16, INK, bold=True)
    grid = page.shapes.add_table(
        len(texts), len(table.columns), *_box(2.1, len(texts) * (0.33 if dense else 0.46))
    ).table
    lengths = [min(max(map(len, column)), 60) + 5 for column in zip(*texts, strict=True)]
    for place, column in enumerate(table.columns):
        grid.columns[place].width = Inches(WIDTH * lengths[place] / sum(lengths))
        for row, line in enumerate(texts):
            target = grid.cell(row, place)
            target.fill.solid()
            target.fill.fore_color.rgb = rgb((HEAT[0], WHITE)[row % 2] if row else TONES["recorded"])
            target.vertical_anchor = MSO_ANCHOR.MIDDLE
            align = PP_ALIGN.LEFT if column.kind in ("text", "status") else PP_ALIGN.RIGHT
            _set(target.text_frame, line[place], 13 if dense else 16, INK if row else WHITE, not row, align)
    if table.caption:
        _text(page, table.caption, _box(6.4, 0.55), 12, SOFT_INK)


def _page(deck: Any, title: str, box: Box, size: int, tint: str, anchor: MSO_ANCHOR) -> Any:
    """A slide with a real title, which the outline and screen readers go by."""
    page = deck.slides.add_slide(deck.slide_layouts[TITLE_ONLY])
    shape = page.shapes.title
    shape.left, shape.top, shape.width, shape.height = box
    shape.text_frame.vertical_anchor, shape.text_frame.auto_size = anchor, MSO_AUTO_SIZE.NONE
    _set(shape.text_frame, title, size, tint, True)
    return page


def _text(page: Any, text: str, box: Box, size: int, tint: str, bold: bool = False) -> Any:
    frame = page.shapes.add_textbox(*box).text_frame
    frame.word_wrap = True
    _set(frame, text, size, tint, bold)
    return frame


def _set(frame: Any, text: str, size: int, tint: str, bold: bool, align: PP_ALIGN = PP_ALIGN.LEFT) -> None:
    frame.text = printable(text)
    for paragraph in frame.paragraphs:
        paragraph.alignment = align
        for run in paragraph.runs:
            run.font.name = TYPEFACE
            run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, rgb(tint)


def _box(top: float, height: float, left: float = LEFT, width: float = WIDTH) -> Box:
    return Inches(left), Inches(top), Inches(width), Inches(height)
