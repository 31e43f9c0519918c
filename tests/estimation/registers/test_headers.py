import pytest

from estimation.registers.grid import from_rows


@pytest.mark.parametrize(
    ("top", "headings"),
    [
        ("Region,Men,,Women,/,f1,f2,f1,f2", "Region,Men f1,Men f2,Women f1,Women f2"),
        ("Region,Men,Men,Women,Women/Region,1,2,1,2", "Region,Men 1,Men 2,Women 1,Women 2"),
        ("A title,,,,/,2022,,2023,/Region,f1,f2,f1,f2", "Region,2022 f1,2022 f2,2023 f1,2023 f2"),
        ("Region,A,,B,/,Men,Women,Men,Women/,f1,f1,f1,f1", "Region,A Men f1,A Women f1,B Men f1,B Women f1"),
        ("Region,Men,,,Women/,1,2,3,1", "Region,Men 1,Men 2,Men 3,Women 1"),
        ("Region,Times recorded,,,/,1,2,3,4+", "Region,1,2,3,4+"),
        ("Region,Times recorded,,,Total/,1,2,3,", "Region,1,2,3,Total"),
        (",Times recorded,,,/Region,1,2,3,4", "Region,1,2,3,4"),
        ("Region,People,,,/,2020,2021,2022,2023", "Region,2020,2021,2022,2023"),
        ("Region,Client,,Number of,Days/,age,weight,arrests,", "Region,age,weight,Number of arrests,Days"),
        ("Arrests,County,,,/Region,a,b,c,d", "Region,a,b,c,d"),
        ("Region,a,b,c,", "Region,a,b,c,column 5"),
    ],
)
def test_headings(top, headings):
    lines = [*top.split("/"), "North,120,30,60,9", "South,90,20,40,8", "East,70,10,30,7"]
    table = from_rows([line.split(",") for line in lines], (), ".")
    assert ",".join(table.frame.columns) == headings
    assert list(table.frame["Region"]) == ["North", "South", "East"]
