import json

import pytest

from dashboard.cli import main
from dashboard.support.resources import DATA

DUTCH = str(DATA / "dutch_by_sex.csv")


@pytest.fixture
def summary(capsys):
    def run(*flags):
        assert main(["summary", DUTCH, "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_subgroups_add_up_to_the_central_estimate(summary):
    found = summary("--by", "sex")
    assert sum(row["estimate"] for row in found["subgroups"]) == pytest.approx(found["central"])
    assert {row["level"]: row["against_rest"] for row in found["subgroups"]} == {"Female": "lower", "Male": "higher"}


def test_the_second_answer_is_what_yes_gives(summary):
    unsure, yes = summary(), summary("--repeats-blocked", "yes")
    assert unsure["if_blocked"] == {key: yes[key] for key in ("floor", "central", "range")}
    assert yes["if_blocked"] is None
    assert {note["code"]: note["warning"] for note in unsure["notes"]}["one-inflation"] is True


def test_a_bayesian_fit_prints_one_headline(capsys):
    assert main(["fit", DUTCH, "--terms", "sex", "--bayes"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("The Bayesian model")
    assert "7,320" not in printed
