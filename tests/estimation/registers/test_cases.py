"""Small made-up files, each with a fault that real exports have, and what the command line must make of it."""

import json
from pathlib import Path

import pytest

from dashboard.cli import main

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_gives_the_right_people_or_a_warning_that_names_the_cause(case, capsys):
    status = main(["fit", str(FOLDER / case["file"]), *case["args"], "--json"])
    out, err = capsys.readouterr()
    result = {"notes": []} if status else json.loads(out)
    warned = err if status else " ".join(note["message"] for note in result["notes"] if note["warning"])
    if any(text.lower() in warned.replace(case["file"], "").lower() for text in case.get("or_warns", ())):
        return
    assert status == 0, err
    assert "observed" in case or "status" in case, f"no warning names {case['or_warns']}"
    assert result["observed"] == case.get("observed", result["observed"])
    assert result["status"] in case.get("status", ["ok", "fragile"])
    for figure, (value, tolerance) in case.get("near", {}).items():
        assert result[figure] == pytest.approx(value, rel=tolerance)
    if "avoids" in case:
        assert not [note for note in result["notes"] if case["avoids"] in note["message"]]
    if "levels" in case:
        assert sorted(group["level"] for group in result["subgroups"]) == sorted(case["levels"])
