import pytest

from dashboard.analysis import Analysis
from dashboard.scenario import Scenario
from estimation import InputError, ModelSpec, fit, read, simulate_register, split


@pytest.mark.parametrize("patch", [{"dataset": "../secret"}, {"bootstrap": {"replicates": 10**9}}, {"unknown": 1}])
def test_an_altered_scenario_is_refused(patch):
    with pytest.raises(InputError, match="cannot be used"):
        Analysis.of_sample("sample-polish", patch)


def test_a_split_equals_separate_fits():
    log = simulate_register(30_000)
    years = split(
        read(log, start="2004-01-01", end="2006-12-31"), "date", ModelSpec(name="events", terms="sex + cycle(7)")
    )
    assert list(years.level) == ["2004", "2005", "2006"]
    assert years.estimate[1] == pytest.approx(fit(log[log.date.dt.year == 2005], terms="sex").estimate)
    assert split(read(log), "sex").estimate.sum() == pytest.approx(fit(log, terms="sex").estimate)


def test_the_methods_version_is_kept_and_changes_no_link():
    old = Scenario(dataset="sample-polish")
    stored = Scenario.model_validate_json(old.current().model_dump_json())
    assert (old.outdated, stored.outdated, stored.id) == (True, False, old.id)
