"""Columns that belong together by their headings: f1, f2, f3, or night 1, night 2, night 3."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from estimation.registers.names import POOLED, key
from estimation.registers.pooled import least_of

_TIMES = "x|×|times?|keer|mal|fois|vez|veces|razy?|(?:arrest|visit|contact|record|capture)s?"
_NUMBERED = re.compile(rf"(?i)(.*?)[ _(]?({POOLED}|\d{{1,4}})\)?(?:[ -]?(?:{_TIMES}))?")
_FREQUENCY = re.compile(r"(?i)(?:^|[ _.])(?:f|n|freq)$")
_IN_WORDS = {"once": "1", "twice": "2", "three times": "3", "four times": "4", "five times": "5", "six times": "6"}


class Numbered(NamedTuple):
    group: str
    """What stands before the number, other than f or n."""
    label: str
    """The count, such as 2 or 4+."""


def count_columns(names: Iterable[str]) -> dict[str, Numbered]:
    """The columns whose headings may be counts. Each group of them has a 1, and a 2 or 2+."""
    found = {}
    for name in names:
        if match := _NUMBERED.fullmatch(_IN_WORDS.get(key(name), name[:80])):
            found[name] = Numbered(_FREQUENCY.sub("", match[1].strip(" _.")).strip(), match[2])
    counts = {(group, least_of(label)) for group, label in found.values()}
    return {name: each for name, each in found.items() if {(each.group, 1), (each.group, 2)} <= counts}


def stem(name: str) -> str | None:
    """A heading without its numbers, which the occasions of a series share. None if it has no number."""
    return re.sub(r"[\d\W_]+", "", key(name)) if re.search(r"\d", name) else None
