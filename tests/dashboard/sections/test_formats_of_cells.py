from dashboard.sections.formats import ChangeColumn, cell


def test_a_change_has_its_sign_unless_it_reads_as_none():
    column = ChangeColumn("change", "Change", "percent")
    assert [cell(value, column) for value in (0.1, -0.08, 0.001, -0.001)] == ["+10%", "−8%", "0%", "0%"]
