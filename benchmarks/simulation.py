"""Timmers' whole study, and the summary of the Dutch data."""

from collections.abc import Iterator

from benchmarks.harness import Measurement, best_time
from dashboard.analysis import Analysis
from estimation.simulation.studies import simulate
from estimation.summary import summarise


def measure() -> Iterator[Measurement]:
    seconds, _ = best_time(lambda: [simulate(f"timmers-{study}") for study in (1, 2, 3)], repeat=2)
    yield Measurement("Timmers' three studies, 13,500 samples", seconds, "under 10 s", seconds < 10)
    register = Analysis.of_sample("sample-dutch-origin").register
    seconds, _ = best_time(lambda: summarise(register))
    yield Measurement("Summary of the Dutch data", seconds, "under 2 s", seconds < 2)
