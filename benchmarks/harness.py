"""Timing, and the record of one measurement."""

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
SHARED = Path(__file__).resolve().parents[2] / "shared"


@dataclass(frozen=True)
class Measurement:
    work: str
    seconds: float
    target: str
    met: bool
    peer: str = ""
    peer_seconds: float | None = None
    megabytes: float | None = None
    remark: str = ""


def best_time(work: Callable[[], T], repeat: int = 5) -> tuple[float, T]:
    """The shortest of several runs, in seconds, and the result."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_process(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds and peak megabytes of work done in a fresh process. Work that returns a float has timed itself."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_watch, work).result()


def _watch(work: Callable[[], object]) -> tuple[float, float]:
    seconds, result = best_time(work, repeat=1)
    # Unlike getrusage, this high-water mark is not inherited from the parent. Linux only.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return result if isinstance(result, float) else seconds, int(peak) / 1024
