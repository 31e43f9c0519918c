import pandas as pd
import pytest

import estimation
from estimation.simulation.turnover import WINDOW, simulate_turnover


def said(summary):
    return {note.code for note in summary.notes if note.warning}, [check.verdict for check in summary.checks[:4]]


@pytest.mark.parametrize(
    ("people", "warnings", "verdicts"),
    [
        ([3679, 1839, 613, 153, 31, 5], set(), ["Holds", "No sign against", "No sign against"]),
        ([4219, 2109, 469, 39], {"underdispersion"}, ["Holds", "In doubt", "No sign against"]),
        ([43_256, 626, 145, 23, 7], {"one-inflation"}, ["Holds", "Does not hold", "In doubt"]),
        ([90, 2], {"fragile-wide", "few-repeats"}, ["In doubt", "No sign against", "No sign against"]),
        ([90], {"no-estimate"}, ["Does not hold", "Cannot be tested", "Cannot be tested"]),
    ],
)
def test_the_counts_give_their_verdicts(people, warnings, verdicts):
    table = pd.DataFrame({"count": range(1, len(people) + 1), "n": people})
    assert said(estimation.summarise(table, count="count", weight="n")) == (warnings, [*verdicts, "Cannot be tested"])


def test_the_dates_give_theirs():
    closed, passing, detained = (
        simulate_turnover(1, 6000, rate=2, **options) for options in ({}, {"stay": 90}, {"detention": 30})
    )
    assert said(estimation.summarise(closed.log, **WINDOW))[1][2:] == ["No sign against"] * 2
    warnings, verdicts = said(estimation.summarise(passing.log, **WINDOW))
    assert ("comes-and-goes" in warnings, verdicts[3]) == (True, "Does not hold")
    warnings, verdicts = said(estimation.summarise(detained.log, **WINDOW))
    assert ("pause-after-record" in warnings, verdicts[2]) == (True, "In doubt")
    assert said(estimation.summarise(detained.log, spells=detained.spells, **WINDOW))[1][2] == "Allowed for"
