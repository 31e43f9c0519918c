import pandas as pd
import pytest

from estimation import InputError, read


def table(*labels):
    return pd.DataFrame({"count": ["1", "2", "3", *labels], "people": [90, 30, 9, *[4] * len(labels)]})


@pytest.mark.parametrize("label", ["4+", "≥4", ">= 4", ">3", "4 or more", "4 of meer", "plus de 3", "4 y más", "4-9"])
def test_a_pooled_count_is_taken_as_it_is_in_a_cell_or_a_heading(label):
    for frame in (table(label), table(label).set_index("count").T):
        register = read(frame)
        assert (register.pooled_from, list(register.counts), register.observed) == (4, [1, 2, 3, 4], 133)
        assert read(frame, pooled_top=True).pooled_from is None


def test_counts_above_a_pooled_one_join_it():
    assert list(read(table("4-9", "10+")).counts) == [1, 2, 3, 4, 4]


def test_a_pool_that_starts_at_one_is_refused():
    with pytest.raises(InputError, match="says nothing of repeats"):
        read(table("1+"))
