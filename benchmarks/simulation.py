"""Timmers' whole study."""

from collections.abc import Iterator

from benchmarks.harness import Measurement, best_time, in_process
from estimation.simulation.studies import simulate


def _studies() -> float:
    return best_time(lambda: [simulate(f"timmers-{study}") for study in (1, 2, 3)])[0]


def measure() -> Iterator[Measurement]:
    seconds, memory = in_process(_studies)
    yield Measurement("Timmers' three studies, 13,500 samples", seconds, "10 s", seconds < 10, megabytes=memory)
