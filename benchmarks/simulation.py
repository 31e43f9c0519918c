"""Timmers' whole study, and the summary of the Dutch data."""

from collections.abc import Iterator

from benchmarks.harness import Measurement, best_time, in_process
from dashboard.analysis import Analysis
from estimation.simulation.studies import simulate
from estimation.summary import summarise


def _studies() -> float:
    return best_time(lambda: [simulate(f"timmers-{study}") for study in (1, 2, 3)])[0]


def _summary() -> float:
    register = Analysis.of_sample("sample-dutch-origin").register
    return best_time(lambda: summarise(register))[0]


def measure() -> Iterator[Measurement]:
    seconds, memory = in_process(_studies)
    yield Measurement("Timmers' three studies, 13,500 samples", seconds, "10 s", seconds < 10, megabytes=memory)
    seconds, memory = in_process(_summary)
    yield Measurement("Summary of the Dutch data", seconds, "2 s", seconds < 2, megabytes=memory)
