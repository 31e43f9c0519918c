import json
import shlex
import shutil

import pytest

from dashboard.analysis import Analysis
from dashboard.cli import main
from dashboard.sections import reproduce
from dashboard.support.resources import DATA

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
