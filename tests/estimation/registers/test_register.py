import re

import numpy as np
import pandas as pd

from estimation import fit, read
from tests.estimation.registers.tables import days, frame_of

FRAME = pd.DataFrame({"count": [1, 1, 2, 1, 3, 2], "area": ["NA", "None", "NA", "Zuid", "None", "Zuid"]})


def test_groups_cross_two_columns_and_keep_those_without_a_value():
    group, levels = read(FRAME.assign(rooms=[1, 1, 2.5, None, 1, None]), count="count").grouped("Area", "rooms")
    assert list(levels.level[group]) == ["NA, 1", "None, 1", "NA, 2.5", "Zuid, (missing)", "None, 1", "Zuid, (missing)"]
    assert (len(levels), levels.column[0]) == (4, "area × rooms")
    assert list(levels.level_1 + ", " + levels.level_2) == list(levels.level)


def test_a_number_is_a_grouping_up_to_twelve_values():
    frame = pd.DataFrame({"count": 1, "month": np.arange(26) % 12, "age": np.arange(26) % 13})
    assert read(frame, count="count").groupings == ("month",)


def test_a_selection_takes_its_events_and_spells_along():
    log = pd.DataFrame({"id": list("abcac"), "date": pd.date_range("2024-01-01", periods=5), "area": list("xyzxz")})
    spells = pd.DataFrame({"id": list("bc"), "from": "2024-01-01", "to": ["2024-01-01", "2024-01-02"]})
    part = read(log, spells=spells).select(np.array([True, False, True]))
    assert (list(part.counts), list(part.log.person), list(part.log.day)) == ([2, 2], [0, 1, 0, 1], [0, 2, 3, 4])
    assert part.log.spells[["person", "last"]].to_numpy().tolist() == [[1, 1]]
    assert list(part.column("area").cat.categories) == ["x", "z"]


def test_people_left_out_are_reported():
    result = fit(FRAME.assign(age=[20, None, 30, 25, 40, 22]), terms="age")
    assert (result.observed, result.register.left_out) == (5, 1)
    assert any("whole population is larger" in note.message for note in result.notes)


def test_text_is_a_grouping_up_to_two_hundred_levels():
    frame = pd.DataFrame(
        {name: [f"area {row % size}" for row in range(5000)] for name, size in (("a", 200), ("b", 201))}
    )
    assert read(frame.assign(count=1), count="count").groupings == ("a",)


def test_a_notebook_shows_the_people_by_count_with_the_top_pooled():
    page = read(frame_of({"count": [1, 1, 9, 10, 30]}))._repr_html_()
    assert re.findall("<td>(.*?)</td>", page) == ["1", "2", "9", "1", "10 or more", "2"]


VISITS = frame_of("id,date,site,fee/a,2023-01-03,x,1/b,2023-01-02,z,1/a,2023-01-01,y,2/c,2023-01-02,x,1")


def test_a_log_has_a_date_for_each_day_of_its_window():
    assert list(read(VISITS, id="id").log.dates) == list(days(3))


def test_people_are_grouped_by_a_changing_category_at_their_earliest_record():
    register = read(VISITS, id="id")
    assert (register.first_groupings, list(register.levels("site"))) == (("site",), ["y", "z", "x"])
    assert read(FRAME).first_groupings == ()


def test_the_values_of_spells_are_columns_too():
    spells = frame_of("id,from,to,housed/a,2023-01-01,2023-01-02,yes")
    assert (read(VISITS, id="id", spells=spells).spell_columns, read(VISITS, id="id").spell_columns) == (["housed"], [])
