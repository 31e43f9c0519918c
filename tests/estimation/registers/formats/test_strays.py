import struct
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from estimation import InputError
from estimation.registers import read_table

TABLE = {(0, 0): "count", (0, 1): "people", (1, 0): 1, (1, 1): 50, (2, 0): 2, (2, 1): 9}
CORNER = (1_048_575, 16_383)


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


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_a_cell_in_the_far_corner_is_named_under_a_memory_cap(tmp_path):
    paths = [tmp_path / "a.xlsx", tmp_path / "a.xlsb"]
    for write, path in zip((xlsx, xlsb), paths, strict=True):
        write(path, TABLE | {CORNER: "x"})
    program = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
import estimation
for path in sys.argv[1:]:
    register = estimation.read(path)
    print(register.observed, register.notes[0].message)
"""
    printed = subprocess.check_output([sys.executable, "-c", program, *paths], text=True)
    assert printed == "59 Set aside a stray cell far from the table: XFD1048576.\n" * 2


@pytest.mark.parametrize(("place", "address"), [((1, 600), "WC2"), ((5000, 0), "A5001")])
def test_a_nearer_stray_is_named_too(tmp_path, place, address):
    xlsx(tmp_path / "a.xlsx", TABLE | {place: 7})
    table = read_table(tmp_path / "a.xlsx")
    assert table.frame.shape == (2, 2)
    assert address in table.notes[0].message


def test_too_many_far_cells_to_be_strays_are_refused(tmp_path):
    xlsx(tmp_path / "a.xlsx", TABLE | {(row, 600): 1 for row in range(30)})
    with pytest.raises(InputError, match="far to the right"):
        read_table(tmp_path / "a.xlsx")


def test_a_chart_sheet_is_passed_over(tmp_path):
    xlsb(tmp_path / "a.xlsb", TABLE)
    assert list(read_table(tmp_path / "a.xlsb").frame["people"]) == ["50", "9"]


def test_headings_lose_their_nuls(tmp_path):
    xlsb(tmp_path / "a.xlsb", TABLE | {(0, 0): "count\0\0\0", (0, 1): "ogółem".encode("utf-16-le").decode("cp1252")})
    assert list(read_table(tmp_path / "a.xlsb").frame) == ["count", "ogółem"]


def test_a_merged_cell_in_a_binary_workbook_holds_for_its_rows(tmp_path):
    cells = {(0, 0): "id", (0, 1): "day", (1, 0): "a", (1, 1): 3, (2, 1): 4, (3, 0): "b", (3, 1): 5, (4, 1): 6}
    xlsb(tmp_path / "a.xlsb", cells, merged=[(1, 2, 0, 0)])
    assert list(read_table(tmp_path / "a.xlsb").frame["id"]) == ["a", "a", "b", ""]
