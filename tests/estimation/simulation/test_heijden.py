import re

import numpy as np
import pytest
from scipy import special, stats

from benchmarks.validation.markdown import coverage_gaps
from estimation import simulate
from estimation.simulation.heijden import PRINTED, _bootstrap, run_condition


def test_van_der_heijden_table_3_reproduces_but_for_two_bootstrap_cells():
    result = simulate("heijden", replicates=150)
    table = result.results
    # The paper's bootstrap covers less than ours at the lowest rate in the two smallest populations.
    thin = (table["method"] == "bootstrap") & (table["condition"] <= 2)
    assert coverage_gaps(result)[~thin].max() < 3.5
    assert table["coverage"][thin].between(0.88, 0.99).all()


def test_the_printed_coverages_are_the_papers(shared):
    paper = (shared / "papers/van_der_heijden_2003_truncated_poisson.txt").read_text(encoding="utf-8")
    for method, heading in (("horvitz-thompson", "HT"), ("bootstrap", "Boot")):
        # The text runs down each column of the table.
        assert [int(cell) for cell in re.findall(rf"{heading}: 0\.(\d\d)", paper)] == list(
            np.ravel(PRINTED[method], "F")
        )


@pytest.mark.parametrize(
    ("condition", "rate", "size"), [(1, 0.5, 100), (6, 1, 250), (11, 1.5, 500), (16, 2, 1000), (17, 2.5, 100)]
)
def test_the_conditions_are_the_papers(condition, rate, size):
    for row in run_condition(condition, 1, np.random.SeedSequence(0)):
        assert (row["condition"], row["label"], row["truth"]) == (condition, f"Rate {rate}, {size:,} people", size)


def test_the_bootstrap_limits_are_percentiles_of_new_poisson_populations():
    drawn = np.random.default_rng(0).poisson(0.8, (4000, 300))
    mean = drawn.sum(axis=1) / (drawn > 0).sum(axis=1)
    sizes = drawn.sum(axis=1) / (mean + special.lambertw(-mean * np.exp(-mean)).real)
    limits = _bootstrap(np.full(12, 300.0), np.full(12, 0.8), np.random.default_rng(1)).mean(axis=1)
    assert stats.percentileofscore(sizes, limits) == pytest.approx([2.5, 97.5], abs=0.8)
