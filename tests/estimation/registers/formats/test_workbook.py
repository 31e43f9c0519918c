import pandas as pd
import pytest

from estimation import InputError, read

FULL = pd.DataFrame({"count": [1, 2, 3], "share": [1.279, 0.5, 2], "born": pd.date_range("2000-02-01", periods=3)})


def workbook(folder, **sheets):
    with pd.ExcelWriter(folder / "book.xlsx") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return folder / "book.xlsx"


def test_the_data_is_found_behind_a_longer_cover_page_and_keeps_its_values(tmp_path):
    register = read(workbook(tmp_path, Cover=pd.DataFrame({"About": ["Some words"] * 9}), Data=FULL))
    assert list(register.counts) == [1, 2, 3]
    assert register.covariates.to_dict("list") == FULL[["share", "born"]].to_dict("list")
    assert [note.warning for note in register.notes if note.code == "sheet"] == [False]


def test_another_sheet_with_the_same_header_is_a_warning_and_can_be_chosen(tmp_path):
    path = workbook(tmp_path, Early=FULL[1:], Late=FULL)
    assert [note.warning for note in read(path).notes if note.code == "sheet"] == [True]
    assert list(read(path, sheet="early").counts) == [2, 3]
    with pytest.raises(InputError, match="no sheet"):
        read(path, sheet="Middle")
