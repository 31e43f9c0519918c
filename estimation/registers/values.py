"""Numbers and dates in the spellings that people use. Each distinct text is read once."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd

from estimation.arrays import Floats
from estimation.notes import InputError, Remedy

NO_VALUE = frozenset(
    {"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "–", "—", ".", "?", "unknown", "missing"}
)
"""What stands for no value among numbers and dates. Among levels only an empty cell does."""
_GAP = "[ '’\u00a0\u202f\u2009]"
_MONTHS = [
    "jan",
    "feb",
    "mar mrt mär maa",
    "apr",
    "may mei mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct okt",
    "nov",
    "dec dez",
]
_MONTH = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_TIME = r"(?:(?:T|,? +| at )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp]\.?[Mm]\.?)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?)?"
_DATE = (
    r"(?:[A-Za-z]{2,9},? )?(\d{1,4}|[A-Za-zä]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d{1,2}|[A-Za-zä]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d{1,4})"
    + _TIME
)
VALUE = rf"[-+−]?[\d.,](?:[\d.,]|{_GAP})*(?:[eE][-+]?\d+)?\+?|{_DATE}"
"""What a number or a date may look like."""


def _number_pattern(decimal: str) -> str:
    point, thousands = re.escape(decimal), re.escape("," if decimal == "." else ".")
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+|[1-9]\d{{0,2}}(?:{_GAP}\d{{3}})+)"
    return rf"[-+−]?(?:{whole}(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?"


def blanks(texts: pd.Index) -> np.ndarray:
    return texts.str.lower().isin(NO_VALUE)


def numbers(texts: pd.Index, decimal: str) -> Floats:
    """NaN where a text is not a number with this decimal mark."""
    good = np.asarray(texts.str.fullmatch(_number_pattern(decimal)))
    plain = texts[good].str.replace(f"{_GAP}|[{',' if decimal == '.' else '.'}]", "", regex=True)
    values = np.full(len(texts), np.nan)
    values[good] = plain.str.replace(",", ".").str.replace("−", "-").astype(float)
    return np.where(np.isfinite(values), values, np.nan)


def decimal_evidence(texts: pd.Index) -> set[str]:
    """The decimal marks that some text can only be read with."""
    point, comma = (np.asarray(texts.str.fullmatch(_number_pattern(mark))) for mark in ".,")
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def decimal_question(name: str, example: str) -> InputError:
    remedies = (
        Remedy("The point is the decimal mark", {"preparation": {"decimal": "."}}),
        Remedy("The comma is the decimal mark", {"preparation": {"decimal": ","}}),
    )
    return InputError(
        f"“{example}” in “{name}” could have a decimal mark or a thousands separator. Say which the decimal mark is.",
        remedies,
        settings=("decimal",),
    )


def date_question(name: str, example: str) -> InputError:
    remedies = (
        Remedy("The day comes first", {"preparation": {"day_first": True}}),
        Remedy("The month comes first", {"preparation": {"day_first": False}}),
    )
    return InputError(
        f"The dates in “{name}”, such as {example}, could have the day or the month first. Say which.",
        remedies,
        settings=("day_first",),
    )


def dates(texts: pd.Index, bare_numbers: bool) -> tuple[np.ndarray, np.ndarray]:
    """The days read with the day first and with the month first; NaT where that gives no date.

    With `bare_numbers`, yyyymmdd and Excel's serial numbers count as dates.
    """
    codes, days = pd.factorize(texts.str.replace(_TIME + "$", "", regex=True))
    both = np.array([_date(text, bare_numbers) for text in days], "datetime64[D]").reshape(-1, 2)[codes]
    return both[:, 0], both[:, 1]


def _date(text: str, bare_numbers: bool) -> tuple[date | None, date | None]:
    if bare_numbers and re.fullmatch(r"(1[89]|20)\d{6}", text):
        return (_day(text[:4], text[4:6], text[6:]),) * 2
    if bare_numbers and re.fullmatch(r"[1-6]\d{4}([.,]\d+)?|[3-9]\d{3}", text):
        return (date(1899, 12, 30) + timedelta(int(re.split("[.,]", text)[0])),) * 2
    found = re.fullmatch(_DATE, text) or re.fullmatch(r"(\d\d)([A-Za-z]{3})(\d{4})", text)
    if not found:
        return None, None
    a, b, c = found.groups()
    if a.isdigit() and len(a) == 4:
        return (_day(a, b, c),) * 2
    if a.isdigit() and b.isdigit():
        return _day(c, b, a), _day(c, a, b)
    return (_day(c, b, a) if a.isdigit() else _day(c, a, b),) * 2


def _day(year: str, month: str, day: str) -> date | None:
    try:
        number = int(year)
        if len(year) == 2:
            # A register holds no dates from the future.
            number += 2000 if 2000 + number <= date.today().year else 1900
        return date(number, _MONTH.get(month[:3].lower()) or int(month), int(day)) if number >= 1000 else None
    except ValueError:
        return None
