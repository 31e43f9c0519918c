import zipfile

from estimation.registers import read_table


def cell(text, attributes=""):
    return f'<table:table-cell office:value-type="string" {attributes}><text:p>{text}</text:p></table:table-cell>'


def test_merged_cells_are_filled_and_a_stray_is_named(tmp_path):
    rows = [
        cell("town") + cell("count"),
        cell("Delft", 'table:number-rows-spanned="2"') + cell(1),
        "<table:covered-table-cell/>"
        + cell(2)
        + '<table:table-cell table:number-columns-repeated="16381"/>'
        + cell("x"),
    ]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr(
            "content.xml", f'<office:body><table:table table:name="A &amp; B">{body}</table:table></office:body>'
        )
    table = read_table(tmp_path / "a.ods")
    assert table.frame.to_dict("list") == {"town": ["Delft", "Delft"], "count": ["1", "2"]}
    assert "XFD3" in table.notes[0].message
