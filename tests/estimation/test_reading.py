import csv
import io
import random

import pandas as pd
import pytest

from estimation import InputError, fit, read
from estimation.registers import Table, read_table

FRAME = pd.DataFrame({"count": [1, 1, 2, 1, 3, 2], "area": ["NA", "None", "NA", "Zuid", "None", "Zuid"]})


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


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "dta", "parquet", "sav"])
def test_other_formats(tmp_path, suffix):
    path = tmp_path / f"table.{suffix}"
    if suffix == "sav":
        pytest.importorskip("pyreadstat").write_sav(FRAME, str(path))
    elif suffix in ("xlsx", "ods"):
        FRAME.to_excel(path, index=False, startrow=2)
    else:
        FRAME.to_parquet(path) if suffix == "parquet" else FRAME.to_stata(path, write_index=False)
    register = read(path)
    assert (list(register.counts), list(register.covariates["area"])) == (list(FRAME["count"]), list(FRAME["area"]))


def test_r_file_equals_csv(shared):
    sizes = [
        fit(read(shared / f"data/dutch_1995.{suffix}"), terms="gender + nation").estimate for suffix in ("rda", "csv")
    ]
    assert sizes[0] == pytest.approx(sizes[1])


def test_shelter_oddities_are_reported(shared):
    assert {"same-day-kept", "event-related-columns"} <= {
        note.code for note in read(shared / "data/shelter_intakes.csv").notes
    }


def test_a_stored_table_has_no_identifiers_and_the_same_people(tmp_path):
    (tmp_path / "log.csv").write_text("id,date\n007,2024-01-05\n7,2024-01-09\n007,2024-03-15\n")
    read_table(tmp_path / "log.csv").pseudonymised(b"key").save(tmp_path / "stored")
    stored = Table.load(tmp_path / "stored")
    assert not {"007", "7"} & set(stored.frame["id"])
    assert list(read(stored).counts) == [2, 1]


def test_people_left_out_are_reported():
    result = fit(FRAME.assign(age=[20, None, 30, 25, 40, 22]), terms="age")
    assert (result.observed, result.register.left_out) == (5, 1)
    assert any("whole population is larger" in note.message for note in result.notes)


def test_a_code_for_a_few_groups_is_a_covariate():
    assert read(pd.concat([FRAME] * 5).assign(region_id=[1, 2] * 15)).groupings == ("area", "region_id")


def test_an_identifier_is_not_a_covariate():
    with pytest.raises(InputError, match="identifier"):
        fit(FRAME.assign(client_id=range(6)), terms="client_id")


def test_spellings_of_one_level_are_merged_with_a_note():
    register = read(pd.DataFrame({"count": [1, 2, 1, 1, 2], "area": ["Café", "Café", "Cafe\u0301", "CAFÉ.", "Ｃafé"]}))
    assert list(register.covariates["area"].cat.categories) == ["Café"]
    assert "levels-merged" in [note.code for note in register.notes]


def test_a_stray_byte_in_utf8_is_named(tmp_path):
    (tmp_path / "table.csv").write_bytes("count,area\n1,Café\n2,Café\n".encode() + b"1,Caf\xe9\n")
    with pytest.raises(InputError, match="line 4"):
        read(tmp_path / "table.csv")


@pytest.mark.parametrize("limit", ["ROWS", "COLUMNS", "UNPACKED_MEGABYTES"])
def test_a_workbook_past_a_limit_is_refused(tmp_path, monkeypatch, limit):
    FRAME.to_excel(tmp_path / "table.xlsx", index=False)
    monkeypatch.setenv(f"DARKFIGURE_MAX_{limit}", "0")
    with pytest.raises(InputError, match=f"DARKFIGURE_MAX_{limit}"):
        read(tmp_path / "table.xlsx")


@pytest.mark.parametrize("suffix", ["rds", "xpt"])
def test_r_and_sas_files(tmp_path, suffix):
    path = tmp_path / f"table.{suffix}"
    frame = FRAME.astype({"count": float, "area": object})
    if suffix == "rds":
        pytest.importorskip("rdata").write_rds(path, frame.astype({"area": "category"}))
    else:
        pytest.importorskip("pyreadstat").write_xport(frame, str(path))
    register = read(path)
    assert (list(register.counts), list(register.covariates["area"])) == (list(FRAME["count"]), list(FRAME["area"]))
