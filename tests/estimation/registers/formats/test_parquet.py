import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from estimation import InputError
from estimation.registers import read_table

LONG = "x" * 2000


@pytest.mark.parametrize(
    ("column", "options"),
    [
        ([LONG] * 1000, {}),
        ([LONG] * 1000, {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}),
        (pa.array([LONG.encode()] * 1000, pa.binary(2000)), {}),
        (np.ones(250_000), {}),
    ],
    ids=["repeated text", "shared prefixes", "fixed width", "repeated numbers"],
)
def test_the_limit_is_on_the_values_and_not_on_the_pages(tmp_path, monkeypatch, column, options):
    pq.write_table(pa.table({"a": column}), tmp_path / "table", **options)
    monkeypatch.setenv("DARKFIGURE_MAX_UNPACKED_MEGABYTES", "3")
    assert len(read_table(tmp_path / "table").frame) == len(column)
    monkeypatch.setenv("DARKFIGURE_MAX_UNPACKED_MEGABYTES", "1")
    with pytest.raises(InputError, match="UNPACKED"):
        read_table(tmp_path / "table")


def test_a_column_of_lists_is_left_out_with_a_note(tmp_path):
    pq.write_table(pa.table({"count": [1, 2], "charges": [["a"], ["a", "b"]]}), tmp_path / "table")
    table = read_table(tmp_path / "table")
    assert list(table.frame) == ["count"]
    assert "charges" in table.notes[0].message


def test_a_number_takes_eight_bytes_of_the_limit(tmp_path, monkeypatch):
    monkeypatch.setenv("DARKFIGURE_MAX_UNPACKED_MEGABYTES", "1")
    pq.write_table(pa.table({"a": pa.array([None] * 125_000, pa.string())}), tmp_path / "table")
    assert len(read_table(tmp_path / "table").frame) == 125_000
    pq.write_table(pa.table({"a": np.ones(125_001)}), tmp_path / "table")
    with pytest.raises(InputError, match="UNPACKED"):
        read_table(tmp_path / "table")


def test_a_column_of_lists_counts_towards_the_limit(tmp_path, monkeypatch):
    monkeypatch.setenv("DARKFIGURE_MAX_UNPACKED_MEGABYTES", "1")
    pq.write_table(pa.table({"count": [1], "a": [np.arange(140_000)]}), tmp_path / "table", use_dictionary=False)
    with pytest.raises(InputError, match="UNPACKED"):
        read_table(tmp_path / "table")
