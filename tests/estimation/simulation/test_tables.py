import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

from estimation.simulation.tables import fit_poisson, poisson_chances, score


def test_the_last_chance_takes_the_tail():
    assert poisson_chances(2.5, 4) == pytest.approx([*stats.poisson.pmf(range(4), 2.5), stats.poisson.sf(3, 2.5)])


def test_each_table_gets_the_rate_that_gives_its_mean():
    counts, people = np.arange(1, 4), np.array([[60, 20, 5], [300, 30, 0]])
    rates = [brentq(lambda r, row=row: r / (1 - np.exp(-r)) - row @ counts / row.sum(), 0.01, 9) for row in people]
    assert fit_poisson(counts, people).sizes().estimate == pytest.approx(
        people.sum(axis=1) / stats.poisson.sf(0, rates)
    )


def test_scores_worked_by_hand():
    estimate = np.array([80, 90, 110, 120, 150, np.nan, np.inf])
    low, high = np.array([[70, 80, 100, 101, 90, 0, 0], [99, 100, 120, 130, 200, np.inf, np.inf]])
    found = score(100, estimate, low, high)
    assert [found[name] for name in ("truth", "coverage", "bias", "unbounded")] == pytest.approx(
        [100, 3 / 7, 0.2, 2 / 7]
    )


def test_the_box_holds_the_quartiles_and_the_middle_95_percent():
    estimate = np.arange(1.0, 1000)
    found = score(500, estimate, estimate, estimate)
    names = ("low", "lower_quartile", "median", "upper_quartile", "high")
    assert [found[f"{name}_estimate"] for name in names] == [25, 250, 500, 750, 975]
