import json

import pytest

from dashboard.cli import main
from dashboard.support.errors import explain
from estimation import InputError, read

LOG = "id,date\na,2024-01-05\nb,2024-02-11\na,2024-03-20\n"


@pytest.mark.parametrize(
    ("text", "settings", "ending"),
    [
        ("id,date\na,01/02/2024\nb,03/04/2024\na,05/06/2024\n", {}, "Say which (--day-first or --month-first)."),
        (LOG, {"start": "2024-03-01", "end": "2024-01-01"}, "Set its start and end (--start, --end)."),
        ("id\na\nb\na\n", {"id": "id", "start": "2024-03-01"}, "choose one (--date)."),
    ],
)
def test_only_the_command_line_names_an_errors_flag(tmp_path, capsys, text, settings, ending):
    path = tmp_path / "register.csv"
    path.write_text(text)
    assert main(["fit", str(path), *(f"--{name}={value}" for name, value in settings.items())]) == 2
    assert capsys.readouterr().err.strip().endswith(ending)
    with pytest.raises(InputError) as refusal:
        read(path, **settings)
    assert "--" not in explain(refusal.value)


@pytest.mark.parametrize("command", ["fit", "summary"])
def test_a_note_names_its_flag_in_text_and_in_json(tmp_path, capsys, command):
    path = tmp_path / "register.csv"
    path.write_text("id,count\n" + "".join(f"{row % 90},{1 + row % 4 // 3}\n" for row in range(100)))
    assert main([command, str(path), "--count=count"]) == 0
    assert "(--mend repeated-ids)." in capsys.readouterr().out
    assert main([command, str(path), "--count=count", "--json"]) == 0
    assert any(
        note["message"].endswith("(--mend repeated-ids).") for note in json.loads(capsys.readouterr().out)["notes"]
    )


def test_a_users_text_that_looks_like_a_flag_stays():
    assert explain(InputError("There is no column “sex (--old)”.")) == "There is no column “sex (--old)”."
