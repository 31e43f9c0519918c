import json

import pytest

from dashboard.cli import main
from dashboard.support.resources import DATA


def run(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_shelters_years_end_at_the_last_years_summary(shared, capsys):
    file = shared / "data/shelter_intakes.csv"
    found = run(capsys, "series", file, "--every", "year", "--start", "2017-06-01", "--between", 2018, 2020)
    own = run(capsys, "summary", file, "--start", "2024-01-01")
    assert all(found["periods"][-1][key] == own[key] for key in ("observed", "floor", "central", "range"))
    assert (found["periods"][0]["period"], found["periods"][0]["range"]) == ("2017 (part)", None)
    assert [found["changes"][2][key] for key in ("from", "to", "verdict")] == ["2019", "2020", "fell"]
    assert found["compared"]["ratio"] == pytest.approx(found["periods"][3]["central"] / found["periods"][1]["central"])


def test_stacked_files_are_periods(tmp_path, capsys):
    files = [tmp_path / "2023.csv", tmp_path / "2024.csv"]
    for file, size in zip(files, (1, 2), strict=True):
        file.write_text(f"count,people\n1,{800 * size}\n2,{100 * size}\n3,{12 * size}\n")
    (change,) = run(capsys, "series", *files)["changes"]
    assert (change["ratio"], change["verdict"]) == (pytest.approx(2), "rose")
    assert main(["series", *map(str, files), "--over", "file"]) == 0
    assert capsys.readouterr().out.startswith("The population rose by about 100%")


@pytest.mark.parametrize(("flags", "words"), [([], "no periods"), (["--every", "year"], "a date for each record")])
def test_data_without_periods_is_explained(capsys, flags, words):
    assert main(["series", str(DATA / "dutch_by_sex.csv"), *flags]) == 2
    assert words in capsys.readouterr().err
