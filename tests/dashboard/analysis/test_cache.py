import pytest

from dashboard.analysis import Analysis, forget
from dashboard.analysis.cache import Cache


def test_the_value_used_longest_ago_makes_room():
    cache = Cache(2)
    for key in "abac":
        cache.get(key, lambda: "old")
    assert [cache.get(key, lambda: "new") for key in "acb"] == ["old", "old", "new"]


def test_an_error_is_not_kept_but_none_is():
    cache = Cache(2)
    with pytest.raises(ZeroDivisionError):
        cache.get("a", lambda: 1 / 0)
    assert cache.get("a", lambda: None) is None
    assert cache.get("a", lambda: "again") is None


def test_of_two_computations_that_overlap_both_get_the_first_result():
    cache = Cache(2)

    def overtaken():
        cache.get("a", lambda: "first")
        return "second"

    assert cache.get("a", overtaken) == "first"


def test_forgetting_a_data_set_leaves_the_others():
    dutch, polish = Analysis.of_sample("sample-dutch-sex"), Analysis.of_sample("sample-polish")
    dutch_table, dutch_fit, polish_fit = dutch.table, dutch.fit, polish.fit
    forget("sample-dutch-sex")
    assert dutch.table is not dutch_table
    assert dutch.fit is not dutch_fit
    assert polish.fit is polish_fit
