"""CSV and its relatives."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter

import pyarrow as pa
import pyarrow.csv

from estimation.limits import Limits
from estimation.notes import InputError, Note
from estimation.registers.formats.source import ADVICE, Source
from estimation.registers.grid import HEAD, find_header, from_rows, tabulate
from estimation.registers.table import Table

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk"]


def read(source: Source) -> Table:
    data, notes = _as_utf8(source.path.read_bytes(), source.encoding)
    return parse(data, notes)


def parse(data: bytes, notes: tuple[Note, ...] = ()) -> Table:
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    if re.search(rb"[\x00-\x08]", data[:100_000]):
        raise InputError(f"This file is not a table of text. {ADVICE}")
    declared = re.match(rb'"?sep=(.)"?[^\r\n]*(\r\n|\r|\n)', data, re.IGNORECASE)
    data = data[declared.end() :] if declared else data
    lines = data[:2_000_000].splitlines(keepends=True)[:HEAD]
    head = [line.decode(errors="ignore") for line in lines]
    delimiter = declared[1].decode() if declared else _delimiter(head)
    limits = Limits.current()
    limits.check("rows", data.count(b"\n") - HEAD, "Split the file")
    rows = list(csv.reader(head, delimiter=delimiter, skipinitialspace=True))
    limits.check("columns", max(map(len, rows), default=0), "Delete the columns that are not needed")
    decimal = "." if delimiter == "," else ""
    header = find_header(rows)
    if len(data) > 100_000 and header is not None and len(rows) == len(head) and f'{delimiter} "' not in "".join(head):
        try:
            body = _read_quickly(data, sum(map(len, lines[: header + 1])), delimiter, len(rows[header]))
            return tabulate(rows[: header + 1], body, notes, decimal, bool(declared))
        except pa.ArrowInvalid:
            pass
    rows = _read_carefully(data.decode(), delimiter, header)
    if declared:
        # A blank row stands for the line that declared the delimiter, so that rows keep their numbers.
        rows.insert(0, [""])
    return from_rows(rows, notes, decimal)


def _read_quickly(data: bytes, start: int, delimiter: str, width: int) -> object:
    """For a file whose rows all have the header's length."""
    names = list(map(str, range(width)))
    table = pyarrow.csv.read_csv(
        pa.BufferReader(memoryview(data)[start:]),
        pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 24),
        pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
    )
    if data.count(b'"') % 2:
        raise pa.ArrowInvalid("a quotation mark is not closed")
    return table.to_pandas()


def _read_carefully(text: str, delimiter: str, header: int | None) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = list(reader)
    for number, row in enumerate(rows, 1):
        if text.count('"') % 2 and any(re.search(f"[\r\n].*{re.escape(delimiter)}|[\r\n]$", cell) for cell in row):
            raise InputError(
                f"A quotation mark in row {number} is never closed, so the rows after it run together. Close or remove it."
            )
    if header is None:
        return rows
    width = len(rows[header])
    longer = [number for number, row in enumerate(rows[header:], header + 1) if any(map(str.strip, row[width:]))]
    if longer:
        raise InputError(
            f"Row {longer[0]} has more cells than the header. Name every column, and put quotation marks round a value that holds “{delimiter}”."
        )
    return [row if index < header else row[:width] for index, row in enumerate(rows)]


def _delimiter(lines: list[str]) -> str:
    """The one that splits the most lines into the same number of cells. A comma may be a decimal mark, so it is last."""

    def agreement(delimiter: str) -> int:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(widths.values(), default=0)

    filled = [line for line in lines if line.strip()]
    best = max("\t;|,", key=agreement)
    # One column with decimal commas has a header without any.
    lone = (
        best == ","
        and "," not in "".join(filled[:1])
        and all(re.fullmatch(r"[\d.]+(,\d+)?\s*", line) for line in filled[1:])
    )
    return ";" if lone else best if agreement(best) else ","


def _as_utf8(data: bytes, encoding: str | None) -> tuple[bytes, tuple[Note, ...]]:
    encoding = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    for name, zeros in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[0:200:2])):
        if not encoding and zeros.count(0) > 0.7 * len(zeros):
            encoding = name
    try:
        if not encoding and data.isascii():
            return data, ()
        return data.decode(encoding or "utf-8").encode(), ()
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(
                f"The file cannot be read as {encoding}. Name another encoding, or save it as CSV UTF-8."
            ) from None
    text = data[:5_000_000].decode(errors="surrogateescape")
    strays = list(re.finditer("[\udc80-\udcff]", text))
    if strays and len(re.findall("[\x80-\u024f]", text)) > len(strays):
        line = text.count("\n", 0, strays[0].start()) + 1
        raise InputError(
            f"The file is UTF-8, but line {line} has a character that is not. Retype it, or name the encoding.",
            settings=("encoding",),
        )
    encoding = _code_page(data)
    message = f"The file is not UTF-8 and was read as {encoding}. If accents look wrong, save it as CSV UTF-8, or name the encoding."
    return data.decode(encoding, errors="backslashreplace").encode(), (
        Note("encoding", message, settings=("encoding",)),
    )


def _code_page(data: bytes) -> str:
    """Western European unless another is clearly more readable: short texts seldom tell them apart."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(itertools.islice((line for line in data[:5_000_000].splitlines() if not line.isascii()), 500))
    matches = list(from_bytes(sample, cp_isolation=_CODE_PAGES))
    western = [match for match in matches if "cp1252" in match.could_be_from_charset]
    return "cp1252" if not matches or (western and western[0].chaos <= matches[0].chaos + 0.05) else matches[0].encoding
