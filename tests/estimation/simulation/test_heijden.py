import re

import numpy as np

from benchmarks.validation.markdown import coverage_gaps
from estimation import simulate
from estimation.simulation.heijden import PRINTED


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
