"""Workbooks written cell by cell."""

import struct
import zipfile

import xlsxwriter

TABLE = {(0, 0): "count", (0, 1): "people", (1, 0): 1, (1, 1): 50, (2, 0): 2, (2, 1): 9}


def xlsx(path, cells):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for place, value in cells.items():
            sheet.write(*place, value)


def xlsb(path, cells, merged=()):
    """The least that [MS-XLSB] asks for, with a chart sheet first."""

    def record(kind, content=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(content)]) + content

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    body = b""
    for (row, column), value in cells.items():
        kind, content = (6, wide(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        body += record(0, struct.pack("<I13x", row)) + record(kind, struct.pack("<II", column, 0) + content)
    ranges = b"".join(record(176, struct.pack("<4I", *span)) for span in merged)
    body += record(146) + (record(177, struct.pack("<I", len(merged))) + ranges + record(178) if merged else b"")
    sheets = {"Chart": "chartsheets/sheet1.bin", "Data": "worksheets/sheet1.bin"}
    listed = b"".join(record(156, struct.pack("<II", 0, 1) + wide(name) * 2) for name in sheets)
    links = "".join(f'<Relationship Id="{name}" Target="{part}"/>' for name, part in sheets.items())
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("[Content_Types].xml", "<Types/>")
        book.writestr(
            "_rels/.rels",
            '<Relationships><Relationship Id="a" Target="xl/workbook.bin" Type="http://schemas.openxmlformats.org/'
            'officeDocument/2006/relationships/officeDocument"/></Relationships>',
        )
        book.writestr("xl/workbook.bin", listed + record(144) + record(157) + record(132))
        book.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        book.writestr("xl/chartsheets/sheet1.bin", record(129) + record(130))
        book.writestr("xl/worksheets/sheet1.bin", record(148, bytes(16)) + record(145) + body)
