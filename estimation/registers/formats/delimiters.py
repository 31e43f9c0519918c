"""What separates the cells in lines of text."""

import csv
import re
from collections import Counter

from estimation.registers.names import suggests

DELIMITERS = "\t;|,"
"""A comma may be a decimal mark, so it is last."""


def find_delimiter(lines: list[str]) -> str:
    """The one that splits the most lines into the same number of cells."""
    filled = [line for line in lines if line.strip()]
    best = max(DELIMITERS, key=lambda delimiter: agreement(lines, delimiter))
    if _spaced(filled):
        return " "
    # One column with decimal commas has a header without any.
    lone = (
        best == ","
        and "," not in "".join(filled[:1])
        and all(re.fullmatch(r"[\d.]+(,\d+)?\s*", line) for line in filled[1:])
    )
    return ";" if lone else best if agreement(lines, best) else ","


def agreement(lines: list[str], delimiter: str) -> int:
    """The most lines that have the same number of cells, two or more."""
    if not any(delimiter in line for line in lines):
        return 0
    widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
    return max(widths.values(), default=0)


def _spaced(lines: list[str]) -> bool:
    """Whether spaces separate columns, and not the words of one column."""
    bare = [re.sub(r'"[^"]*"', "text", line) for line in lines]
    delimited = sum(bool(re.search(r"[\t;|]|(?<!\d),|,(?!\d)", line)) for line in bare)
    if len(bare) < 2 or 2 * delimited >= len(bare) or re.search("[\t;|,]", bare[0]):
        return False
    rows = [line.split() for line in bare]
    width, times = Counter(map(len, rows)).most_common(1)[0]
    if width < 2 or times < 0.6 * len(rows):
        return False
    full = [row for row in rows if len(row) == width]
    if not any(all(re.fullmatch(r"[\d./:,-]+|NA", row[place]) for row in full[1:]) for place in range(width)):
        return False
    # Commas in most lines separate cells, unless a header has none.
    if 2 * sum("," in line for line in bare) > len(bare) and "," in "".join(full[0]):
        return False
    # Identifiers such as "AB 123" under "client id", or under "id".
    heading = rows[0]
    if len(heading) == 1 and any(map(str.isdigit, "".join(full[0]))):
        return False
    roles = any(suggests(word, "count") or suggests(word, "date") for word in heading)
    return roles or not suggests(" ".join(heading), "id")
