import pytest

from estimation.wording import about, counted, listed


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
