import pandas as pd
import pytest

from estimation import InputError, fit, read
from estimation.registers.columns import in_use

FRAME = pd.DataFrame({"count": [1, 1, 2, 1, 3, 2], "area": ["NA", "None", "NA", "Zuid", "None", "Zuid"]})


def test_a_code_for_a_few_groups_is_a_covariate():
    assert read(pd.concat([FRAME] * 5).assign(region_id=[1, 2] * 15)).groupings == ("area", "region_id")


def test_an_identifier_is_not_a_covariate():
    with pytest.raises(InputError, match="identifier"):
        fit(FRAME.assign(client_id=range(6)), terms="client_id")


def test_spellings_of_one_level_are_merged_with_a_note():
    register = read(pd.DataFrame({"count": [1, 2, 1, 1, 2], "area": ["Café", "Café", "Cafe\u0301", "CAFÉ.", "Ｃafé"]}))
    assert list(register.covariates["area"].cat.categories) == ["Café"]
    assert "levels-merged" in [note.code for note in register.notes]


def test_only_unused_categories_go_and_a_gap_stays_a_gap():
    text = in_use(pd.Categorical(["c", None, "c"], ["a", "b", "c"]))
    assert (list(text.categories), list(text.codes)) == (["c"], [0, -1, 0])
    assert list(in_use(pd.Categorical(["a", "c"], ["a", "b", "c"])).categories) == ["a", "c"]
