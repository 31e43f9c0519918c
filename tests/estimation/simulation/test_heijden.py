from benchmarks.validation.markdown import coverage_gaps
from estimation import simulate


def test_van_der_heijden_table_3_reproduces_but_for_two_bootstrap_cells():
    result = simulate("heijden", replicates=150)
    table = result.results
    # The paper's bootstrap covers less than ours at the lowest rate in the two smallest populations.
    thin = (table["method"] == "bootstrap") & (table["condition"] <= 2)
    assert coverage_gaps(result)[~thin].max() < 3.5
    assert table["coverage"][thin].between(0.88, 0.99).all()
