import json
import shlex
import shutil

import pytest

from dashboard.analysis import Analysis
from dashboard.cli import main
from dashboard.sections import reproduce
from dashboard.support.resources import DATA
from estimation import InputError, ModelSpec, bootstrap, fit, read, simulate_register, split

PATCH = {
    "model": {"name": "geometric"},
    "preparation": {
        "merges": {"origin": {"Surinam": "Turkey"}},
        "filters": {"origin": {"levels": ["Asia", "Surinam", "Turkey"]}},
    },
}


def test_the_code_and_the_command_reproduce_the_result(tmp_path, monkeypatch, capsys):
    analysis = Analysis.of_sample("sample-dutch-origin", PATCH)
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "dutch_by_origin.csv", "it's.csv")
    (tmp_path / reproduce.SCENARIO_FILE).write_text(analysis.scenario.model_dump_json())
    assert main([*shlex.split(reproduce.command(analysis.scenario, "it's.csv"))[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["estimate"] == pytest.approx(analysis.fit.estimate)
    namespace = {}
    exec(reproduce.python_code(analysis.scenario, "it's.csv"), namespace)
    assert (namespace["result"].estimate, analysis.fit.observed) == (pytest.approx(analysis.fit.estimate), 441)


def test_a_scenario_file_brings_its_seed_its_kind_of_bootstrap_and_its_subgroups(tmp_path, capsys):
    analysis = Analysis.of_sample(
        "sample-dutch-sex", {"seed": 7, "by": ["sex"], "bootstrap": {"kind": "nonparametric"}}
    )
    (tmp_path / "own.json").write_text(analysis.scenario.model_dump_json())
    main(["fit", str(DATA / "dutch_by_sex.csv"), "--scenario", str(tmp_path / "own.json"), "--bootstrap=200", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert found["intervals"]["bootstrap"] == list(bootstrap(analysis.fit, 200, "nonparametric", 7, "sex").interval())
    assert len(found["subgroups"]) == 2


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
