"""Excel and OpenDocument spreadsheets."""

import zipfile
from datetime import date

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from estimation.limits import Limits
from estimation.notes import InputError, Note
from estimation.registers.formats.source import Source
from estimation.registers.grid import from_rows
from estimation.registers.names import key
from estimation.registers.table import Table
from estimation.wording import listed


def read(source: Source) -> Table:
    limits = Limits.current()
    if zipfile.is_zipfile(source.path):
        with zipfile.ZipFile(source.path) as archive:
            limits.check(
                "unpacked_megabytes", sum(part.file_size for part in archive.infolist()) / 1e6, "Save the sheet as CSV"
            )
    with source.path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    if source.sheet:
        names = [name for name in book.sheet_names if key(name) == key(source.sheet)]
        if not names:
            raise InputError(f"There is no sheet “{source.sheet}”. Use {listed(book.sheet_names, 'or')}.")
    sheets = {}
    for name in names:
        sheet = book.get_sheet_by_name(name)
        limits.check("columns", sheet.width, "Delete the columns that are not needed")
        sheets[name] = sheet.to_python(skip_empty_area=False)
    chosen = max(sheets, key=lambda name: _substance(sheets[name]))
    others = [name for name in sheets if name != chosen and sheets[name]]
    message = f"Only the fullest sheet, “{chosen}”, was read, and not {listed(others)}. Name a sheet to read another."
    rival = any(sheets[name][:1] == sheets[chosen][:1] for name in others)
    notes = (Note("sheet", message, warning=rival, settings=("sheet",)),) if others else ()
    return from_rows([[_text(cell) for cell in row] for row in sheets[chosen]], notes, ".")


def _substance(rows: list[list]) -> tuple[bool, int]:
    """A sheet with digits in it beats a cover page."""
    return sum(any(_text(cell)[:1].isdigit() for cell in row) for row in rows[:200]) > 1, len(rows)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        # A fourth decimal keeps a true 1.279 from passing for thousands.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return cell.isoformat() if isinstance(cell, date) else str(cell)
