import pandas as pd

from estimation import read
from estimation.registers import Table, read_table


def test_rows_set_aside_are_listed_in_runs():
    register = read(pd.DataFrame({"count": [0, 0, 0, 1, 0, 2, 0, 0]}))
    assert "Set aside 6 rows with a count of zero: rows 1–3, 5 and 7–8." in [note.message for note in register.notes]


def test_headings_are_made_distinct():
    table = Table.from_frame(pd.DataFrame([[1, 2, 3]], columns=[" a  b", "A B", ""]))
    assert list(table.frame) == ["a b", "A B (2)", "column 3"]


def test_the_fingerprint_follows_the_content():
    frames = [{"a": [1, 2]}, {"a": [1, 2]}, {"a": [2, 1]}, {"b": [1, 2]}]
    first, same, *others = (Table.from_frame(pd.DataFrame(frame)).fingerprint() for frame in frames)
    assert first == same and first not in others


def test_a_stored_table_has_no_identifiers_and_the_same_people(tmp_path):
    (tmp_path / "log.csv").write_text("id,date\n007,2024-01-05\n7,2024-01-09\n007,2024-03-15\n")
    read_table(tmp_path / "log.csv").pseudonymised(b"key").save(tmp_path / "stored")
    stored = Table.load(tmp_path / "stored")
    assert not {"007", "7"} & set(stored.frame["id"])
    assert list(read(stored).counts) == [2, 1]


def test_a_fingerprint_is_what_the_release_gave():
    """It is a data set's id, and so part of every stored link."""
    assert Table.from_frame(pd.DataFrame({"a": [1, 2]})).fingerprint() == "8ca2db8afe81926e11b6d8cf"
