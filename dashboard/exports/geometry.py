"""What the pictures and the deck's charts share: clean text and values, and the ends of an axis."""

import math
import re
import textwrap
from collections.abc import Iterable

from dashboard.sections.blocks import ForestChart

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _NOT_XML.sub(" ", text)


def wrapped(text: str, width: int, most: int | None = None) -> str:
    return "\n".join(textwrap.wrap(printable(text), width, max_lines=most, placeholder="…"))


def finite(values: Iterable[float | None]) -> list[float | None]:
    return [float(value) if value is not None and math.isfinite(value) else None for value in values]


def round_step(extent: float) -> float:
    """A distance between ticks that cuts the extent into five parts or fewer."""
    power = 10 ** math.floor(math.log10(extent / 5))
    return next(step * power for step in (1, 2, 5, 10, 20) if 5 * step * power >= extent)


def forest_range(chart: ForestChart) -> tuple[float, float]:
    """Round ends that hold every finite value and marker."""
    log = chart.axis.kind == "log"
    ends = [end for row in chart.rows for end in (row.low, row.value, row.high)] + [m.value for m in chart.markers]
    values = [value for value in finite(ends) if value is not None and (value > 0 or not log)] or [1]
    low, high = min(values), max(values)
    if log:
        return low / 1.15, high * 1.15
    room = 0.04 * (high - low) or 0.1 * abs(high) or 1
    step = round_step(high - low + 2 * room)
    start = math.floor((low - room) / step) * step
    return (start if low < 0 else max(start, 0)), math.ceil((high + room) / step) * step
