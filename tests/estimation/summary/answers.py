"""Answers to small tables."""

import pandas as pd

from estimation import summarise


def of_counts(frequencies, **options):
    table = pd.DataFrame({"count": list(frequencies), "people": list(frequencies.values())})
    return summarise(table, count="count", weight="people", **options)
