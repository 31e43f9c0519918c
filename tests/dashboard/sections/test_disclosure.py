import numpy as np
import pandas as pd
import pytest

from dashboard.analysis import Analysis
from dashboard.scenario import Scenario
from dashboard.sections.blocks import WITHHELD, Column, Table
from dashboard.sections.cycles import patterns
from dashboard.sections.disclosure import blank, safe_notes, withheld
from dashboard.sections.subgroups import subgroups
from estimation import registers
from estimation.notes import Note


@pytest.mark.parametrize(
    ("counts", "hidden"),
    [
        ([500, 40, 3, 0], [0, 1, 1, 0]),
        ([183, 37, 13, 1, 1], [0, 0, 1, 1, 1]),
        ([90, 7, 6], [0, 1, 1]),
        ([10, 11], [0, 0]),
    ],
)
def test_the_total_gives_back_no_small_count_or_small_sum(counts, hidden):
    assert withheld(counts, 10).tolist() == hidden


def test_no_sums_of_margins_solve_for_a_small_cell():
    random = np.random.default_rng(1)
    for _ in range(300):
        height, width = random.integers(2, 7, 2)
        counts = random.integers(1, 45, (height, width))
        hidden = withheld(counts, 10).ravel()
        sums = np.vstack([np.kron(np.eye(height), np.ones(width)), np.kron(np.ones(height), np.eye(width))])[:, hidden]
        solved = np.isclose(np.diag(np.linalg.pinv(sums) @ sums), 1)
        assert hidden[counts.ravel() < 10].all()
        assert not (solved & (counts.ravel()[hidden] < 10)).any()


def test_a_region_less_its_towns_gives_back_no_small_town():
    towns = {"Alpha": 300, "Beta": 200, "Tiny": 3, "Gamma": 40, "Delta": 90}
    people = pd.DataFrame({"town": np.repeat(list(towns), list(towns.values()))})
    people["region"] = np.where(people["town"].isin(["Gamma", "Delta"]), "South", "North")
    people["count"] = 1 + (people.index % 3 == 0)
    analysis = Analysis(Scenario(dataset="70b5" * 4), lambda _: registers.Table.from_frame(people)).discreet()
    rows = subgroups(analysis, "town").blocks[-1].rows
    assert {row["level"] for row in rows if row["observed"] == WITHHELD} == {"Tiny", "Gamma", "Beta"}


def test_a_weeks_total_gives_back_no_small_day():
    days = pd.date_range("2024-01-03", periods=56)  # from a Wednesday
    sizes = np.random.default_rng(0).integers(20, 50, 56)
    sizes[[12, 33]] = 2
    log = pd.DataFrame({"date": days.repeat(sizes)}).assign(id=lambda frame: frame.index % 900)
    analysis = Analysis(Scenario(dataset="ca1e" * 4), lambda _: registers.Table.from_frame(log)).discreet()
    shown = np.array(patterns(analysis).blocks[0].values, float).T.ravel()[2:58]
    assert np.isnan(shown[[12, 33]]).all()
    assert 1 not in np.isnan(shown).reshape(8, 7).sum(axis=1)


def test_a_withheld_row_loses_its_ratio_too():
    columns = [Column("group", "Group"), Column("seen", "Seen", "count"), Column("ratio", "Ratio", "percent")]
    table = Table(key="t", title="T", columns=columns, rows=[{"group": "a", "seen": 3, "ratio": 0.1}])
    assert blank(table, [True]).rows == [{"group": "a", "seen": WITHHELD, "ratio": WITHHELD}]


def test_a_note_that_quotes_a_small_count_is_reworded_or_dropped():
    notes = [Note("a", "3 people", reveals=3, discreet="A few"), Note("b", "Row 7", reveals=1), Note("c", "Plain")]
    assert [note.message for note in safe_notes(notes, 10)] == ["A few", "Plain"]
    assert safe_notes(notes, 0) == tuple(notes)
