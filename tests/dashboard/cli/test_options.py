import json

from dashboard.analysis import Analysis
from dashboard.cli import main
from dashboard.support.resources import DATA
from estimation import bootstrap


def test_a_scenario_file_brings_its_seed_its_kind_of_bootstrap_and_its_subgroups(tmp_path, capsys):
    analysis = Analysis.of_sample(
        "sample-dutch-sex", {"seed": 7, "by": ["sex"], "bootstrap": {"kind": "nonparametric"}}
    )
    (tmp_path / "own.json").write_text(analysis.scenario.model_dump_json())
    main(["fit", str(DATA / "dutch_by_sex.csv"), "--scenario", str(tmp_path / "own.json"), "--bootstrap=200", "--json"])
    found = json.loads(capsys.readouterr().out)
    assert found["intervals"]["bootstrap"] == list(bootstrap(analysis.fit, 200, "nonparametric", 7, "sex").interval())
    assert len(found["subgroups"]) == 2
