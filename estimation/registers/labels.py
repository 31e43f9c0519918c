"""Counts as tables label them, in a heading or a cell: 2, f2, twice, 2 times, 4+ or 5-9."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from estimation.registers.names import ABOVE, LONGEST_HEADING, POOLED, key

_RANGE = r"\d{1,2} ?(?:-|–|to|tot|t/m|bis|à) ?\d{1,3}"
_TIMES = "x|×|times?|keer|mal|fois|vez|veces|razy?|(?:arrest|visit|contact|record|capture)s?"
_LABEL = re.compile(rf"(?i)(.*?)[ _(]?({POOLED}|{_RANGE}|\d{{1,4}})\)?(?:[ -]?(?:{_TIMES}))?")
_FREQUENCY = re.compile(r"(?i)(?:^|[ _.])(?:f|n|freq)$")
_IN_WORDS = {"once": "1", "twice": "2", "three times": "3", "four times": "4", "five times": "5", "six times": "6"}


class Label(NamedTuple):
    group: str
    """What stands before the count, other than f or n."""
    text: str

    @property
    def least(self) -> int:
        """The smallest count that it stands for: 4 for each of 4, 4+, >3 and 4-9."""
        return int(re.findall(r"\d+", self.text)[0]) + (1 if re.fullmatch(ABOVE, self.text) else 0)

    @property
    def pooled(self) -> bool:
        return not self.text.isdecimal()


@lru_cache(maxsize=8192)
def label_of(text: str) -> Label | None:
    match = len(text) <= LONGEST_HEADING and _LABEL.fullmatch(_IN_WORDS.get(key(text), text))
    return Label(_FREQUENCY.sub("", match[1]).strip(), match[2]) if match else None


def count_labels(texts: Iterable[str]) -> dict[str, Label]:
    """The texts that are a count but not a plain number."""
    labels = {text: label_of(text) for text in texts if not text.isdecimal()}
    return {text: label for text, label in labels.items() if label and not label.group}


def count_columns(names: Iterable[str]) -> dict[str, Label]:
    """The columns whose headings may be counts. Each group of them has a 1, and a 2 or 2+."""
    found = {name: label for name in names if (label := label_of(name))}
    counts = {(label.group, label.least) for label in found.values()}
    return {name: each for name, each in found.items() if {(each.group, 1), (each.group, 2)} <= counts}


def stem(name: str) -> str | None:
    """A heading without its numbers, which the occasions of a series share. None if it has no number."""
    return re.sub(r"[\d\W_]+", "", key(name)) if re.search(r"\d", name) else None
