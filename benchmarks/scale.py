"""Large simulated inputs, each in a process of its own."""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import estimation
from benchmarks import awkward_files
from benchmarks.harness import Measurement, as_command, best_time, in_process
from benchmarks.models import peers_on
from benchmarks.peers import Task
from dashboard.support.resources import DATA
from dashboard.support.users import LOCAL
from dashboard.workspace import Workspace
from estimation.registers import read_table

AGE = "age_contrasts(birth_date, 18, 30, 40, 50)"
PAPER = f"sex + {AGE}*cycle(7) + cycle(366)*trend()"


def _people(size: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "count": 1 + rng.poisson(0.3, size),
            "sex": rng.choice(["f", "m"], size),
            "area": rng.choice(list("abcdefgh"), size),
        }
    )


def _from_frame() -> float:
    frame = _people(1_000_000)
    return best_time(lambda: estimation.fit(frame, terms="sex + area"), repeat=3)[0]


def _from_file(path: Path) -> None:
    workspace = Workspace(path.parent / "workspace")
    stored = workspace.add_dataset(read_table(path), path.name, LOCAL.name)
    estimation.fit(estimation.read(workspace.table(stored.id)), terms="sex + area")


def _events(population: int, terms: str) -> float:
    log = estimation.simulate_register(population)
    register = estimation.read(log.assign(score=np.sin(log["id"])))
    return best_time(lambda: estimation.fit(register, "events", terms=terms))[0]


def measure() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "people.csv"
        _people(1_000_000).to_csv(path, index=False)
        peers = peers_on(Task(path, "count", "poisson", "sex + area"))
        seconds, memory = in_process(_from_frame)
        yield Measurement(
            "A million people, from a DataFrame", seconds, "0.3 s", seconds < 0.3, megabytes=memory, peers=peers
        )
        small, memory = min(in_process(partial(_from_file, path)) for _ in range(2))
        yield Measurement(
            "A million-row CSV: read, store, fit", small, "5 s, 1 GB", small < 5 and memory < 1000, megabytes=memory
        )
        header, rows = path.read_text().split("\n", 1)
        path.write_text(f"{header}\n{rows * 10}")
        seconds, memory = min(in_process(partial(_from_file, path)) for _ in range(2))
        yield Measurement("Ten million rows", seconds, "12× the above", seconds < 12 * small, megabytes=memory)
    yield from awkward_files.measure()
    small, memory = in_process(partial(_events, 211_000, PAPER))
    yield Measurement(
        "Events, the paper's size and model", small, "1 s, 500 MB", small < 1 and memory < 500, megabytes=memory
    )
    seconds, memory = in_process(partial(_events, 2_110_000, PAPER))
    yield Measurement("Ten times the people", seconds, "12× the above", seconds < 12 * small, megabytes=memory)
    seconds, memory = in_process(partial(_events, 211_000, f"{PAPER} + score"))
    yield Measurement("Events with a continuous covariate", seconds, "500 MB", memory < 500, megabytes=memory)
    command = [sys.executable, "-m", "dashboard", "fit", str(DATA / "dutch_by_sex.csv")]
    seconds, memory = as_command(command)
    yield Measurement("`darkfigure fit` as a whole process", seconds, "1.5 s", seconds < 1.5, megabytes=memory)
