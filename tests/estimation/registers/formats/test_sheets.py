import pytest

from estimation.registers.formats.sheets import Sheet, choose


def sheet(text, *merged):
    return Sheet([line.split("|") for line in text.split("/")], list(merged))


QUARTERS = {
    "Cover": sheet("Some words/and more"),
    "Q1": sheet("Quarter 1|/|/id|date/1|2023-01-01/2|2023-01-02"),
    "Q2": sheet("Quarter 2|/|/ID|date/1|2023-04-01"),
    "Q3": sheet("id|date"),
}


def test_sheets_with_the_same_headings_under_other_titles_are_a_warning_or_stacked():
    assert choose(QUARTERS, None, ".").notes[0].warning
    table = choose(QUARTERS, "*", ".")
    assert list(table.frame["sheet"]) == ["Q1", "Q1", "Q2"]
    assert not any(note.warning for note in table.notes)


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [("Q4", "client|date/3|2023-11-01", "sheets-left-out"), ("Total", "id|date/3|2023-11-01", "sheet-of-totals")],
)
def test_a_sheet_that_may_belong_or_may_not_is_a_warning(name, text, code):
    assert [note.code for note in choose(QUARTERS | {name: sheet(text)}, "*", ".").notes if note.warning] == [code]


def test_a_merged_cell_holds_for_its_rows_but_an_amount_counts_once():
    table = choose({"a": sheet("town|people|age/X|5|20/||30/|7|40", (1, 2, 0), (1, 2, 1))}, None, ".")
    assert table.frame[["town", "people"]].to_dict("list") == {"town": ["X", "X", ""], "people": ["5", "", "7"]}


def test_a_csv_file_pasted_into_the_first_column_is_split():
    table = choose({"a": sheet("id;count/1;2/2;1")}, None, ".")
    assert table.frame.to_dict("list") == {"id": ["1", "2"], "count": ["2", "1"]}


def test_a_note_that_sheets_share_is_said_once():
    notes = [note.message for note in choose(QUARTERS, "*", ".").notes if note.code == "title-rows"]
    assert notes == ["“Q1” and “Q2”: Set aside 1 row above the header: row 1."]
