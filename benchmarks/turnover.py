"""The models in which people come and go, from a simulated log in memory to the fit."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Measurement, best_time, isolated
from estimation import MODELS, fit, read
from estimation.simulation.turnover import simulate_turnover

RECORDED = 100_000
EVER_PER_RECORDED = 2.85
MOST_SECONDS, MOST_GROWTH = 3, 12


def _fit(model: str, recorded: int) -> tuple[float, int]:
    log = simulate_turnover(1, round(EVER_PER_RECORDED * recorded), rate=3, stay=120, dispersion=1).log
    seconds, result = best_time(lambda: fit(read(log), model), repeat=3)
    return seconds, result.observed


def measure() -> Iterator[Measurement]:
    (closed, _), _ = isolated(partial(_fit, "poisson", RECORDED))
    for model in [name for name, info in MODELS.items() if info.is_open]:
        (seconds, people), memory = isolated(partial(_fit, model, RECORDED))
        work = f"`{model}`, {people:,} simulated people"
        remark = f"{seconds / closed:.1f} times the Poisson"
        yield Measurement(work, seconds, f"{MOST_SECONDS} s", seconds < MOST_SECONDS, megabytes=memory, remark=remark)
        (longer, people), memory = isolated(partial(_fit, model, 10 * RECORDED))
        yield Measurement(
            f"`{model}`, {people:,} simulated people",
            longer,
            f"{MOST_GROWTH} times the row above",
            longer <= MOST_GROWTH * seconds,
            megabytes=memory,
            remark=f"{longer / seconds:.1f} times as long",
        )
