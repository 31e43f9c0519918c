"""Exports opened as their readers would open them."""

import html
import io
import re

import docx
import openpyxl
from pptx import Presentation


def slide_text(slide):
    texts = [shape.text_frame.text for shape in slide.shapes if shape.has_text_frame]
    tables = [shape.table for shape in slide.shapes if shape.has_table]
    return "\n".join([*texts, *(cell.text for table in tables for cell in table.iter_cells())])


def text_of(content, suffix):
    """What is on the pages: no speaker's notes, alt text or properties."""
    file = io.BytesIO(content)
    if suffix == "docx":
        document = docx.Document(file)
        page = document.sections[0]
        cells = [cell for table in document.tables for row in table.rows for cell in row.cells]
        return "\n".join(
            part.text for holder in (page.header, document, page.footer, *cells) for part in holder.paragraphs
        )
    if suffix == "pptx":
        return "\n".join(map(slide_text, Presentation(file).slides))
    if suffix == "xlsx":
        rows = (row for sheet in openpyxl.load_workbook(file) for row in sheet.values)
        return "\n".join(str(value) for row in rows for value in row if value is not None)
    return html.unescape(re.sub(r"<[^>]+>", "", content.decode().partition("<body>")[2]))
