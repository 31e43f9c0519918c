"""The shelter's series, from the file to the changes."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import SHARED, Measurement, best_time, in_process
from estimation import read
from estimation.change import series
from estimation.registers.periods import Every

SHELTER = SHARED / "data" / "shelter_intakes.csv"


def _series(every: Every) -> float:
    return best_time(lambda: series(read(SHELTER), every=every).changes, repeat=3)[0]


def measure() -> Iterator[Measurement]:
    if not SHELTER.exists():
        return
    units: tuple[Every, ...] = ("year", "quarter", "month")
    for every in units:
        seconds, memory = in_process(partial(_series, every))
        work = f"The shelter's 29,787 records: reading, and the series by {every}"
        yield Measurement(work, seconds, "1 s", seconds < 1, megabytes=memory)
