"""Simulated logs whose daily rates are known."""

import numpy as np
import pandas as pd

from estimation import read

START = np.datetime64("2021-01-04")
"""A Monday."""


def log_with(rates, rng, people=3000, exact=False):
    """`rates` holds the expected records on each day: one row, or one for each of the groups a and b."""
    counts = np.atleast_2d(rates if exact else rng.poisson(rates))
    group, day = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    person = group * people + rng.integers(people, size=len(day))
    table = pd.DataFrame({"id": person, "date": START + day, "group": np.array(["a", "b"])[group]})
    return read(table, id="id", date="date", start=str(START), end=str(START + counts.shape[1] - 1))


def wave(days, period, peak):
    return np.cos(2 * np.pi * (np.arange(days) - peak) / period)
