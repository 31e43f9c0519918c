import pandas as pd
import pytest

from estimation import InputError, fit, read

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
