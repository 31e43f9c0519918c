import pytest

from estimation import InputError
from estimation.registers import read_table

PAGE = """<html><head><meta charset="windows-1250"><style>td {color: red}</style></head><body>
<table><tr><td><table><tr><td colspan=3>Report</table>
<table><tr><th>id<th>home<br>town<th>share
<tr><td rowspan=2>7<td><b>Łódź</b>&nbsp;<td>0.5<tr><td>A &amp; B<td>2<tr><td>8<td><td>3</table></table>"""
XML = """<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Cover"><Table><Row><Cell><Data>Report</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Data"><ss:Table>
<Row><Cell><Data>id</Data></Cell><Cell><Data>home town</Data></Cell><Cell><Data>share</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data ss:Type="Number">7</Data><Comment><Data>Check</Data></Comment></Cell>
<Cell><Data>Łódź</Data></Cell><Cell><Data ss:Type="Number">0.5</Data></Cell></Row>
<Row><Cell ss:Index="2"><Data><![CDATA[A & B]]></Data></Cell><Cell><Data>2</Data></Cell></Row>
<Row ss:Index="9"><Cell><Data>8</Data></Cell><Cell/><Cell><Data>3</Data></Cell></Row>
</ss:Table></Worksheet></Workbook>"""
RECORDS = """<?xml version="1.0"?><export made="today"><row id="7"><field name="home town">Łódź</field><share>0.5</share></row>
<row id="7"><field name="home town">A &amp; B</field><share>2</share></row><row id="8"><share>3</share></row></export>"""
MAIL = "MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"


@pytest.mark.parametrize(
    "content",
    [
        PAGE.encode("cp1250"),
        PAGE.encode("utf-16"),
        PAGE.encode("utf-8-sig"),
        XML.encode(),
        RECORDS.encode(),
        (MAIL + PAGE.replace("=", "=3D")).encode("cp1250"),
    ],
    ids=["declared", "utf-16", "falsely declared", "xml", "records", "single file"],
)
def test_markup_named_xls(tmp_path, content):
    (tmp_path / "export.xls").write_bytes(content)
    assert read_table(tmp_path / "export.xls").frame.to_dict("list") == {
        "id": ["7", "7", "8"],
        "home town": ["Łódź", "A & B", ""],
        "share": ["0.5", "2", "3"],
    }


@pytest.fixture
def read(tmp_path):
    def saved(text, **settings):
        (tmp_path / "export.xls").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "export.xls", **settings)

    return saved


def body(table):
    return ["|".join(row) for row in table.frame.to_numpy()]


HEAD = "<table><tr><td>a<td>b<td>c<td>d"


@pytest.mark.parametrize(
    ("cells", "row"),
    [
        ("<td colspan=2>1<td>3<td>4", "1||3|4"),
        ("<Cell ss:MergeAcross='1'>1<Cell>3<Cell>4", "1||3|4"),
        ("<Cell>1<Cell ss:Index='3'>3<Cell>4", "1||3|4"),
        ("<td>1<script>x</script>0<td><td>3<td>4", "10||3|4"),
        (
            "<td><Data Type='Number'>1.279<td><Data Type='String'>1.279<td>0.10<td><Data Type='Number'>1e3",
            "1.2790|1.279|0.10|1e3",
        ),
    ],
)
def test_cells_keep_their_columns_and_typed_numbers_their_value(read, cells, row):
    assert body(read(f"{HEAD}<tr>{cells}<tr><td>5<td>6<td>7<td>8"))[0] == row


def test_a_table_is_chosen_by_its_name_or_its_number(read):
    assert body(read(XML, sheet="data"))[0] == "7|Łódź|0.5"
    assert body(read(f"{HEAD}<tr><td>1<td>2</table>{HEAD}<tr><td>3<td>4</table>", sheet="table 2")) == ["3|4"]


def test_a_record_may_be_attributes_alone_but_a_field_with_an_attribute_is_none(read):
    fields = '<a unit="kg">1</a><a unit="kg">1</a><b>2</b>'
    assert body(read('<?xml version="1.0"?><all><r a="1" b="2"/><r a="3" b="4"/></all>')) == ["1|2", "3|4"]
    assert body(read(f'<?xml version="1.0"?><all><r>{fields}</r><r>{fields}</r></all>')) == ["1|2"] * 2


@pytest.mark.parametrize(
    "text",
    [
        '<?xml version="1.0"?><all><r a="1" b="2"/></all>',
        '<?xml version="1.0"?><!DOCTYPE all [<!ENTITY x "1">]><all><r a="&x;"/><r a="2"/></all>',
        '<html><p class="1"/><p class="2"/></html>',
    ],
    ids=["one record", "entities", "a page"],
)
def test_what_holds_no_records(read, text):
    with pytest.raises(InputError, match="no table in it"):
        read(text)


@pytest.mark.parametrize(
    ("limit", "value", "within", "past"),
    [
        ("ROWS", 9, "<tr index=9><td>1<td>2", "<tr index=10><td>1<td>2"),
        ("COLUMNS", 9, "<tr><td>1<td colspan=8>2", "<tr><td>1<td colspan=9>2"),
        (
            "UNPACKED_MEGABYTES",
            1,
            "<tr><td>1<td colspan=499>2" * 249 + "<tr><td>1<td colspan=495>2",
            "<tr><td>1<td colspan=499>2" * 249 + "<tr><td>1<td colspan=496>2",
        ),
    ],
    ids=["rows", "columns", "cells"],
)
def test_spans_and_indexes_count_towards_the_limits(read, monkeypatch, limit, value, within, past):
    monkeypatch.setenv(f"DARKFIGURE_MAX_{limit}", str(value))
    assert body(read(HEAD + within))[0].startswith("1|2")
    with pytest.raises(InputError, match=limit):
        read(HEAD + past)
