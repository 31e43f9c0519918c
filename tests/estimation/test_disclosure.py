from collections import defaultdict
from itertools import product

import numpy as np
import pandas as pd
import pytest

from estimation import series, summarise
from estimation.disclosure import RoundedSeries, rounded, rounded_groups, rounded_parts, significant


@pytest.mark.parametrize(
    ("threshold", "shown"),
    [(10, [0, np.nan, np.nan, 10, 10, 15, 205]), (11, [0, np.nan, np.nan, np.nan, 15, 15, 205])],
)
def test_small_counts_are_withheld_and_no_other_is_rounded_under_the_threshold(threshold, shown):
    assert np.array_equal(rounded([0, 1, 9, 10, 12, 13, 203], threshold), shown, equal_nan=True)


def test_significant_figures_agree_with_pythons_own():
    values = [*np.random.default_rng(1).lognormal(0, 6, 500), 0, -1234.5, np.inf]
    assert significant(values).tolist() == [float(f"{value:.3g}") for value in values]


@pytest.mark.parametrize("others", [1, 2])
def test_the_exact_total_and_the_rounded_rest_never_leave_one_value_for_a_small_count(others):
    possible = defaultdict(set)
    for small, *rest in product(range(1, 10), *[range(15, 45)] * others):
        possible[small + sum(rest), *rounded_parts([small, *rest], 10)[1:]].add(small)
    # Away from the ends of the range tried, every register that could give these figures is among those tried.
    assert all(len(smalls) > 1 for (_, *shown), smalls in possible.items() if min(shown) >= 25 and max(shown) <= 35)


def table(*rows):
    """Each row is a place, a year, and the people recorded once, twice and three times."""
    cells = [(place, year, times, n) for place, year, *counts in rows for times, n in enumerate(counts, 1)]
    return pd.DataFrame(cells, columns=["place", "year", "count", "people"])


def test_groups_whose_counts_are_round_already_keep_their_estimates():
    frame = table(("a", "2022", 400, 80, 20), ("a", "2023", 300, 120, 40), ("b", "2022", 500, 50, 10))
    answer = summarise(frame, count="count", weight="people")
    exact = answer.subgroups("place")
    shown = rounded_groups(answer, exact, ["place"], 10)
    assert shown["estimate"].tolist() == significant(exact["estimate"]).tolist()


def test_a_rounded_change_still_splits_the_rounded_records_into_people_and_recording():
    frame = table(("a", "2022", 30, 12, 5), ("a", "2023", 33, 14, 6))
    rounded_series = RoundedSeries.of(series(frame, count="count", weight="people", over="year"), 10)
    change = rounded_series.between("2022", "2023")
    assert (rounded_series.periods["observed"].tolist(), change.records) == ([45, 55], (70, 80))
    assert change.ratio * change.recording_ratio == pytest.approx(80 / 70, rel=0.01)
