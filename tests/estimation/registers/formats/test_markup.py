import pytest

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
