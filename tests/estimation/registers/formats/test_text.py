import csv
import io
import random

import pytest

from estimation import (
    InputError,
    read,
)


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_in_random_dialects_read_back_the_same(tmp_path, seed):
    rng = random.Random(seed)
    rows = [
        (rng.choice(["Café", "NA", "a, b", 'say "x"']), rng.randint(1, 9), rng.randint(1, 9999) / 100)
        for _ in range(rng.choice([8, 9000]))
    ]
    delimiter, text = rng.choice(",;\t|"), io.StringIO()
    mark = "." if delimiter == "," else rng.choice(".,")
    writer = csv.writer(text, delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n", "\r"]))
    writer.writerows([["A title"], []] * rng.randint(0, 1) + [["group", "count", "size"]])
    writer.writerows((group, count, f"{size:.2f}".replace(".", mark)) for group, count, size in rows)
    path = tmp_path / "table.csv"
    path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    register = read(path)
    assert list(zip(register.covariates["group"], register.counts, register.covariates["size"], strict=True)) == rows


def test_a_stray_byte_in_utf8_is_named(tmp_path):
    (tmp_path / "table.csv").write_bytes("count,area\n1,Café\n2,Café\n".encode() + b"1,Caf\xe9\n")
    with pytest.raises(InputError, match="line 4"):
        read(tmp_path / "table.csv")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [('1,"a\n2,b\n', "row 2 is never closed"), ("1,a\n1,a\n1,a\n1,a\n1,a\n2,b,c\n", "Row 7 has more")],
)
def test_a_broken_row_is_named(tmp_path, rows, cause):
    (tmp_path / "table.csv").write_text(f"count,area\n{rows}")
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "table.csv")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_declared_delimiter_is_used_and_rows_keep_their_numbers(tmp_path, encoding):
    (tmp_path / "table.csv").write_bytes("sep=:\ncount:area\n1:a\n2:b\n".encode(encoding))
    assert read(tmp_path / "table.csv").column("area").to_dict() == {3: "a", 4: "b"}
