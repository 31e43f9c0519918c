from dataclasses import replace

from dashboard.analysis import Analysis
from dashboard.sections import summary


def test_a_reference_population_gives_rates():
    analysis = Analysis.of_sample("sample-dutch-sex", {"summary": {"reference_population": 1e5}})
    central = summary.headline(analysis).blocks[0].figures[1]
    assert central.explanation.startswith(f"{central.value} per 100,000")


def test_a_register_under_the_threshold_shows_no_figure():
    analysis = replace(Analysis.of_sample("sample-dutch-sex"), threshold=5000)
    (only,) = summary.sections(analysis)
    assert not only.blocks
    assert "1,880" not in only.finding


def test_a_small_group_is_not_named():
    analysis = Analysis.of_sample("sample-rand")
    smallest = summary.summary_of(analysis).subgroups().sort_values("observed").iloc[0]
    label = f"{smallest['column']}: {smallest['level']}"
    discreet = summary.least_visible(replace(analysis, threshold=int(smallest["observed"]) + 1))
    assert label not in [row.label for row in discreet.blocks[0].rows]
