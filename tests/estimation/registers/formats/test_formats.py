import gzip

import pandas as pd
import pytest

from estimation import InputError, fit, read
from estimation.registers import read_table

FRAME = pd.DataFrame({"count": [1, 1, 2, 1, 3, 2], "area": ["NA", "None", "NA", "Zuid", "None", "Zuid"]})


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


TEXT = b"count\n1\n2\n"


def saved(folder, name, content=TEXT):
    (folder / name).write_bytes(content)
    return folder / name


@pytest.mark.parametrize(("name", "text"), [("a.dta", TEXT), ("a.rds", TEXT), ("a.csv", b"A\n1\n2\n")])
def test_text_is_text_under_any_name(tmp_path, name, text):
    assert list(read_table(saved(tmp_path, name, text)).frame.iloc[:, 0]) == ["1", "2"]


def test_an_old_stata_file_is_known_by_its_name_and_its_zeros(tmp_path):
    FRAME.to_stata(tmp_path / "a.dta", write_index=False, version=114)
    assert list(read_table(tmp_path / "a.dta").frame) == list(FRAME)


def test_a_file_is_called_what_the_user_calls_it_and_only_once(tmp_path):
    picture, good = saved(tmp_path, "a.png", b"\x89PNG"), saved(tmp_path, "b.csv")
    for source, name, start in (
        (picture, "logo", "“logo” is"),
        (picture, "", "“a.png” is"),
        ([good, picture], "", "“a.png” is"),
    ):
        with pytest.raises(InputError, match=f"^{start} a picture"):
            read_table(source, name=name)


def test_a_sheet_is_named_or_all_are_asked_for(tmp_path):
    path = saved(tmp_path, "a.csv")
    assert len(read_table(path, sheet="Q1").frame) == len(read_table(path, all_sheets=True).frame) == 2
    with pytest.raises(InputError, match="Leave one of the two out"):
        read_table(path, sheet="Q1", all_sheets=True)


def test_a_file_past_the_limit_is_refused_before_it_is_read(tmp_path, monkeypatch):
    monkeypatch.setenv("DARKFIGURE_MAX_MEGABYTES", "1")
    with pytest.raises(InputError, match="limit of 1 megabytes"):
        read_table(saved(tmp_path, "a.csv", TEXT.ljust(1_000_001)))


def test_archives_are_opened_three_deep(tmp_path):
    packed = saved(tmp_path, "a.gz", gzip.compress(gzip.compress(gzip.compress(TEXT))))
    assert (len(read_table(packed).frame), len(read_table([packed, packed]).frame)) == (2, 4)
