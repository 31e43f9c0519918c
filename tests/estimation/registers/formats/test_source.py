from estimation.registers.formats.source import Source


def test_the_suffix_is_that_of_the_users_name_and_a_sheet_that_is_asked_for_in_vain_is_noted(tmp_path):
    plain, with_sheet = (Source(tmp_path / "0", "Arrests.DTA", sheet, None) for sheet in (None, "Q1"))
    assert (plain.suffix, plain.without_sheets()) == (".dta", ())
    assert [note.code for note in with_sheet.without_sheets()] == ["no-sheets"]
