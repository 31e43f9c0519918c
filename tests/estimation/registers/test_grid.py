from estimation import read


def notes(register):
    return {note.code: note.message for note in register.notes}


def test_titles_totals_and_remarks_are_set_aside_by_row(tmp_path):
    lines = ["Arrests in 2024,", ",", "count,people", "1,50", "count,people", "2,9", "Total,59", ",", "Source: police,"]
    (tmp_path / "table.csv").write_text("\n".join(lines))
    register = read(tmp_path / "table.csv")
    assert (list(register.counts), list(register.weights), list(register.covariates.index)) == ([1, 2], [50, 9], [4, 6])
    for code, row in {"title-rows": 1, "repeated-header": 5, "total-rows": 7, "footer-rows": 9}.items():
        assert f"row {row}." in notes(register)[code]


def test_a_bare_column_of_counts_keeps_its_first_row(tmp_path):
    (tmp_path / "table.csv").write_text("3\n1\n\n2\n")
    register = read(tmp_path / "table.csv")
    assert list(register.counts) == [3, 1, 2]
    assert {"no-header", "empty-rows"} <= set(notes(register))


def test_a_source_under_a_single_column_is_a_remark(tmp_path):
    (tmp_path / "table.csv").write_text("count\n1\n2\n1\n\nFrom the county's files\n")
    assert "footer-rows" in notes(read(tmp_path / "table.csv"))


def test_a_source_directly_under_the_table_is_a_remark(tmp_path):
    (tmp_path / "table.csv").write_text("count,people,sex\n1,50,f\n2,9,f\nSource,police,\n")
    assert read(tmp_path / "table.csv").observed == 59


def test_the_header_is_found_under_many_titles(tmp_path):
    (tmp_path / "table.csv").write_text("Arrests,County\n,\n" * 3 + "count,people\n" + "1,50\n2,9\n")
    assert read(tmp_path / "table.csv").roles.weight == "people"


def test_a_row_of_units_is_set_aside(tmp_path):
    (tmp_path / "table.csv").write_text("id,age,count\n,(years),-\na,30,1\nb,40,2\n")
    register = read(tmp_path / "table.csv")
    assert "row 2." in notes(register)["units-row"]
    assert list(register.covariates["age"]) == [30, 40]
