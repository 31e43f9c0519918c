import pandas as pd
import pytest

from estimation import InputError, read
from estimation.registers import read_table

pyreadstat = pytest.importorskip("pyreadstat")


@pytest.mark.parametrize(
    ("name", "labels", "cells"),
    [
        ("q7", ["once", "twice", "three times"], ["1", "2", "3"]),
        ("q7", ["never", "1 time", "2 or more times"], ["0", "1", "2+"]),
        ("v1", ["een keer", "twee keer", "meer dan twee keer"], ["1", "2", "3+"]),
        ("arrests", ["one", "two", "Don't know"], ["1", "2", ""]),
        ("arrests", ["1", "2-3", "4+"], ["1", "2-3", "4+"]),
        ("arrests", [None, None, "3 or more"], ["1", "2", "3+"]),
        ("children", ["none", "one", "two"], ["none", "one", "two"]),
        ("use", ["once a day", "twice a week", "never"], ["once a day", "twice a week", "never"]),
    ],
)
def test_labels_that_name_counts_are_read_as_those(tmp_path, name, labels, cells):
    codes = {code: label for code, label in enumerate(labels, 1) if label}
    pyreadstat.write_sav(pd.DataFrame({name: [1.0, 2, 3]}), tmp_path / "a.sav", variable_value_labels={name: codes})
    assert list(read_table(tmp_path / "a.sav").frame[name]) == cells


@pytest.mark.parametrize(
    ("suffix", "shown", "day"), [("sav", "DATE11", 13891996800), ("dta", "%td", 23012), ("xpt", "DATE9", 23012)]
)
def test_an_impossible_date_costs_only_its_cell(tmp_path, suffix, shown, day):
    write = {"sav": pyreadstat.write_sav, "dta": pyreadstat.write_dta, "xpt": pyreadstat.write_xport}[suffix]
    write(pd.DataFrame({"seen": [day, 1e14, None]}), tmp_path / f"a.{suffix}", variable_format={"seen": shown})
    table = read_table(tmp_path / f"a.{suffix}")
    assert list(table.frame["seen"]) == [pd.Timestamp("2023-01-02"), pd.NaT, pd.NaT]
    assert "row 2." in table.notes[0].message


def test_identifiers_of_sixteen_digits_stay_apart(tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"id": [3201010101901014.0 + k for k in (0, 1, 1)]}), tmp_path / "a.sav")
    assert list(read(tmp_path / "a.sav", id="id").counts) == [1, 2]


@pytest.mark.parametrize(("town", "encoding"), [("Łódź", "utf-8"), ("Café", "utf-8"), ("Café", "latin1")])
def test_an_old_stata_file_declares_no_encoding(tmp_path, town, encoding):
    frame = pd.DataFrame({"town": [town.encode(encoding).decode("latin1")]})
    frame.to_stata(tmp_path / "a.dta", write_index=False, version=117)
    assert list(read_table(tmp_path / "a.dta").frame["town"]) == [town]


def test_a_file_cut_short_is_damaged(tmp_path):
    pyreadstat.write_sav(pd.DataFrame({"count": range(99)}), tmp_path / "a.sav")
    (tmp_path / "a.sav").write_bytes((tmp_path / "a.sav").read_bytes()[:-300])
    with pytest.raises(InputError, match="damaged"):
        read_table(tmp_path / "a.sav")


@pytest.mark.parametrize(
    ("suffix", "shown", "moment"), [("dta", "%tc", 23012 * 86_400_000), ("xpt", "DATETIME20", 23012 * 86_400)]
)
def test_beside_an_impossible_moment_the_other_cells_keep_their_values(tmp_path, suffix, shown, moment):
    write = {"dta": pyreadstat.write_dta, "xpt": pyreadstat.write_xport}[suffix]
    write(
        pd.DataFrame({"seen": [moment, 1e18], "n": [1, 2]}), tmp_path / f"a.{suffix}", variable_format={"seen": shown}
    )
    table = read_table(tmp_path / f"a.{suffix}")
    assert table.frame.to_dict("list") == {"seen": [pd.Timestamp("2023-01-02"), pd.NaT], "n": [1, 2]}
    assert table.notes[0].reveals == 1


def test_a_file_past_the_limit_on_rows_is_refused_and_not_cut_short(tmp_path, monkeypatch):
    pyreadstat.write_sav(pd.DataFrame({"count": range(5)}), tmp_path / "a.sav")
    monkeypatch.setenv("DARKFIGURE_MAX_ROWS", "4")
    with pytest.raises(InputError, match="limit of 4 rows"):
        read_table(tmp_path / "a.sav")
