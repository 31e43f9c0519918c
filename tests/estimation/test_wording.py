import numpy as np
import pytest

from estimation.wording import Rounding, about, counted, listed


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.7, "1"),
        (12.46, "12"),
        (1234, "1,230"),
        (12_690.4, "12,700"),
        (999_400, "999,000"),
        (999_600, "1 million"),
        (1_536_000, "1.54 million"),
        (2.5e9, "2.5 billion"),
    ],
)
def test_estimates_are_rounded_to_three_digits(value, text):
    assert about(value) == text


def test_counts_take_their_noun():
    assert [counted(1, "row"), counted(0, "row"), counted(1880, "person", "people")] == [
        "1 row",
        "0 rows",
        "1,880 people",
    ]


def test_lists_read_as_sentences():
    assert [listed(""), listed("a"), listed("ab", "or"), listed("abc", most=3)] == ["", "a", "a or b", "a, b and c"]
    assert listed(range(10)) == "0, 1, 2, 3, 4, 5, 6, 7 and 2 more"


@pytest.mark.parametrize(
    ("recorded", "sizes", "written"),
    [
        (4170, (4174, 371_234), ["4,200", "370,000"]),
        (4112, (4113, 371_234), ["4,200", "370,000"]),
        (44_062, (44_062, 44_071.3, 44_090), ["44,062", "44,071", "44,090"]),
        (44_012, (44_012, 45_648), ["44,100", "45,600"]),
        (1880, (7321, 1_540_000), ["7,300", "1.5 million"]),
    ],
)
def test_sizes_are_rounded_alike(recorded, sizes, written):
    assert list(map(Rounding.of(recorded, sizes[-1], sizes).text, sizes)) == written


def test_rounding_keeps_the_order_and_stays_at_or_above_the_number_recorded():
    random = np.random.default_rng(1)
    for _ in range(2000):
        recorded = int(10 ** random.uniform(0, 7))
        sizes = recorded * (1 + np.sort(10 ** random.uniform(-6, 1, 3)))
        rounded = list(map(Rounding.of(recorded, sizes[1], sizes).number, sizes))
        assert [recorded, *rounded] == sorted([recorded, *rounded])
        assert rounded == pytest.approx(sizes, rel=0.1, abs=0.5)


def test_a_third_digit_keeps_an_estimate_apart_from_the_number_recorded():
    assert Rounding.of(1240, 1284, [1262, 2900]).text(1284) == "1,280"
    assert Rounding.of(1240, 5284, [2262, 9900]).text(5284) == "5,300"
