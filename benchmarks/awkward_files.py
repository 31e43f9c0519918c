"""A million simulated rows in the forms that registers arrive in, each beside the same rows as a clean CSV file."""

import gzip
import io
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import estimation
from benchmarks.harness import Measurement, best_time, in_process

ROWS = 1_000_000
SLOWEST = 3
"""How many times the clean file's cost a form may take."""


def clean_text(rows: int) -> str:
    rng = np.random.default_rng(1)
    people = {
        "count": 1 + rng.poisson(0.3, rows),
        "sex": rng.choice(["f", "m"], rows),
        "town": rng.choice(["Łódź", "Kraków", "Gdańsk", "Opole"], rows),
    }
    return pd.DataFrame(people).to_csv(index=False, lineterminator="\n")


def _zipped(text: str) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("people.csv", text)
    return packed.getvalue()


FORMS: dict[str, Callable[[str], bytes]] = {
    "a closing “Source:” line": lambda text: f"{text}Source: simulated\n".encode(),
    "a title, a total and remarks": lambda text: f"Simulated\n\n{text}Total,,\n\nSource: a, b, c, d\n".encode(),
    "a short row in every thousand": lambda text: "\n".join(
        line.rpartition(",")[0] if number % 1000 == 999 else line for number, line in enumerate(text.split("\n"))
    ).encode(),
    "semicolons, in cp1250": lambda text: text.replace(",", ";").encode("cp1250"),
    "tabs, in UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "spaces as separators": lambda text: text.replace(",", "  ").encode(),
    "whole rows in one cell": lambda text: "".join(f'"{line}"\n' for line in text.splitlines()).encode(),
    "zip": _zipped,
    "gzip": lambda text: gzip.compress(text.encode(), 1),
}


def _read_and_fit(path: Path) -> float:
    seconds, result = best_time(lambda: estimation.fit(estimation.read(path), terms="sex + town"), repeat=3)
    assert result.observed == ROWS
    return seconds


def measure() -> Iterator[Measurement]:
    text = clean_text(ROWS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "people"
        path.write_bytes(text.encode())
        clean, memory = in_process(partial(_read_and_fit, path))
        yield Measurement("A clean CSV of a million rows: read and fit", clean, megabytes=memory)
        for name, save in FORMS.items():
            path.write_bytes(save(text))
            seconds, memory = in_process(partial(_read_and_fit, path))
            target = f"{SLOWEST}× the clean file"
            yield Measurement(f"The same with {name}", seconds, target, seconds < SLOWEST * clean, megabytes=memory)
