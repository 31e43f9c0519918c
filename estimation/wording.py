"""Numbers and lists as they are written in sentences."""

import math
from collections.abc import Iterable


def about(value: float, digits: int = 3) -> str:
    """An estimate rounded to significant digits, and at least to whole people: 12,700 or 1.54 million."""
    if value < 1:
        return f"{value:.0f}"
    rounded = round(value, min(0, digits - 1 - math.floor(math.log10(value))))
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if rounded >= size:
            return f"{rounded / size:,g} {word}"
    return f"{rounded:,.0f}"


def counted(number: float, one: str, many: str = "") -> str:
    """An exact number with its noun: 1 row, 1,880 people."""
    return f"{number:,.0f} {one if number == 1 else many or one + 's'}"


def listed(words: Iterable[object], joiner: str = "and", most: int = 8) -> str:
    """A list in words: a, b and c. Past `most` items the rest are counted."""
    items = [str(word) for word in words]
    if len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)
