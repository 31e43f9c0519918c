import numpy as np
import pytest

from benchmarks.validation.markdown import coverage_gaps
from estimation import simulate
from estimation.simulation.timmers import groups, run_condition


def test_rates_are_recovered_where_nobody_moves():
    table = simulate("timmers-1", replicates=60).results
    split_up, pooled = table.query("method == 'one-dummy'"), table.query("method == 'none' and condition <= 3")
    for district, rates in (("r", [0.25, 0.35, 0.15]), ("a", [0.25, 0.15, 0.35])):
        assert list(split_up[f"true_rate_{district}"]) == list(np.repeat(rates, 3))
        assert list(split_up[f"median_rate_{district}"]) == pytest.approx(np.repeat(rates, 3), rel=0.12)
    assert list(pooled.true_rate) == [0.25] * 3
    assert list(pooled.median_rate) == pytest.approx([0.25] * 3, rel=0.05)


@pytest.mark.parametrize(("study", "rows"), [("timmers-1", 27), ("timmers-2", 36), ("timmers-3", 18)])
def test_timmers_tables_reproduce(study, rows):
    gaps = coverage_gaps(simulate(study))
    assert len(gaps) == rows
    assert gaps.max() < 3.5


def test_the_conditions_are_those_of_the_papers_tables_1_3_and_5():
    assert [groups(1, condition)[0][0] for condition in (1, 2, 3)] == [5000, 2500, 7500]
    assert groups(1, 5) == [(2500, 0.35, 0), (7500, 0, 0.15)]
    assert groups(2, 5) == [(10_000, 0.75 * 0.3, 0.25 * 0.2)]
    assert groups(3, 9) == [(2500, 0.2, 0), (2500, 0, 0.3), (5000, 0.25 * 0.2, 0.75 * 0.3)]


@pytest.mark.parametrize(
    ("study", "rates", "label"),
    [
        (2, [0.275] * 3, "10,000 at R 0.225, A 0.05"),
        (3, [0.2625, 0.3, 0.2], "2,500 at R 0.3, A 0; 2,500 at R 0, A 0.2; 5,000 at R 0.225, A 0.05"),
    ],
)
def test_with_movers_the_true_rates_are_the_mean_and_those_of_the_stayers(study, rates, label):
    pooled, split_up, *_ = run_condition(study, 5, 5, np.random.SeedSequence(0))
    assert [pooled["true_rate"], split_up["true_rate_r"], split_up["true_rate_a"]] == pytest.approx(rates)
    assert (pooled["label"], pooled["truth"]) == (label, 10_000)
