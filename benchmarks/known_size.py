"""The summary rule against populations of known size: python -m benchmarks.known_size [--simulated]."""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.harness import SHARED, Measurement, best_time
from estimation.simulation.populations import KINDS, draw_population
from estimation.summary import summarise
from estimation.summary.rule import Blocked


def judge(population: pd.DataFrame, blocked: Blocked = "unsure") -> dict[str, float]:
    """Drop the people with a count of zero, summarise the rest, and compare."""
    roles = {"weight": "frequency", "exposure": "exposure"}
    roles = {role: column for role, column in roles.items() if column in population}
    truth = population["frequency"].sum() if "weight" in roles else len(population)
    found = summarise(population[population["count"] > 0], repeats_blocked=blocked, pin=None, count="count", **roles)
    low, high = found.range
    central = found.central or np.inf
    return {
        "truth": truth,
        "recorded": found.observed,
        "floor": found.floor,
        "low": low,
        "central": central,
        "high": high,
    }


def real(blocked: Blocked = "unsure") -> pd.DataFrame:
    paths = sorted((SHARED / "data" / "known_size").glob("*.csv"))
    frames = {path.stem: pd.read_csv(path).rename(columns={"numclaims": "count"}) for path in paths}
    return pd.DataFrame({name: judge(frame, blocked) for name, frame in frames.items()}).T


def simulated(kind: str, populations: int = 100) -> pd.DataFrame:
    rng = np.random.default_rng(2)
    counts = (np.unique(draw_population(kind, rng), return_counts=True) for _ in range(populations))
    return pd.DataFrame([judge(pd.DataFrame({"count": count, "frequency": people})) for count, people in counts])


def scores(table: pd.DataFrame) -> dict[str, float]:
    return {
        "floor too high": (table["floor"] > table["truth"]).mean(),
        "range holds": table["truth"].between(table["low"], table["high"]).mean(),
        "high / low": (table["high"] / table["low"]).median(),
        "central error": (table["central"] / table["truth"] - 1).abs().median(),
    }


def measure() -> Iterator[Measurement]:
    if (SHARED / "data").is_dir():
        seconds, table = best_time(real, repeat=1)
        found = scores(table)
        over, holds, width, error = found.values()
        met = over == 0 and holds >= 0.85 and width <= 5 and error <= 0.25
        remark = ", ".join(f"{name} {value:.2f}" for name, value in found.items())
        yield Measurement("Summaries of populations of known size", seconds, "0, 85%, 5, 25%", met, remark=remark)


def main() -> None:
    if "--simulated" in sys.argv:
        print(pd.DataFrame({kind: scores(simulated(kind)) for kind in KINDS}).T.round(2).to_string())
        return
    answers: tuple[Blocked, ...] = ("unsure", "no")
    for blocked in answers:
        table = real(blocked)
        print(
            f"Repeats blocked: {blocked}",
            table.round().to_string(),
            pd.Series(scores(table)).round(2).to_string(),
            sep="\n",
        )


if __name__ == "__main__":
    main()
