import numpy as np
import pandas as pd
import pytest

from estimation import read
from estimation.simulation.turnover import START
from estimation.turnover.gaps import timing_tests
from tests.estimation.by_hand import DUTCH
from tests.estimation.situations import CALENDAR, simulated_register

STRONG = CALENDAR**2


def verdicts(runs, size=2000, **settings):
    tests = [timing_tests(simulated_register(seed, size, calendar=STRONG, **settings)) for seed in range(runs)]
    return np.array([(found.comes_and_goes, found.pause > 0) for found in tests])


@pytest.mark.parametrize(
    "settings",
    [{"size": 300}, {"dispersion": 1}, {"size": 500, "rate": 8, "dispersion": 2}, {"detention": 60, "expelled": 0.4}],
)
def test_cycles_seasons_trends_and_known_spells_raise_few_false_alarms(settings):
    assert verdicts(50, **settings).any(axis=1).mean() <= 0.1


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"stay": 180}, [1, 0]),
        ({"detention": 30, "spells": False}, [0, 1]),
        ({"stay": 120, "detention": 30, "spells": False}, [1, 1]),
        ({"stay": 180, "detention": 30}, [1, 0]),
    ],
)
def test_turnover_and_detention_are_found_and_told_apart(settings, expected):
    assert verdicts(10, size=5000, rate=2, **settings).mean(axis=0) == pytest.approx(expected, abs=0.11)


def test_one_record_for_each_of_a_few_sweeps_is_no_sign_of_blocking():
    person, sweep = np.nonzero(np.random.default_rng(1).random((3000, 8)) < np.linspace(0.1, 0.4, 8))
    found = timing_tests(read(pd.DataFrame({"id": person, "date": START + 14 * sweep})))
    assert (found.comes_and_goes, found.blocked) == (False, False)


def test_the_expected_gaps_are_those_between_all_records():
    register = simulated_register(1, 400, calendar=STRONG)
    found, days = timing_tests(register), np.unique([register.log.person, register.log.day], axis=1)[1]
    between = np.histogram(days[:, None] - days, [*found.gaps["first"], 366])[0]
    assert list(found.gaps.expected) == pytest.approx(found.recurring * between / between.sum())
    assert found.gaps.observed.sum() == pytest.approx(found.recurring)


def test_nothing_is_tested_without_dates_or_repeats():
    assert timing_tests(read(DUTCH)) is None
    assert timing_tests(simulated_register(1, 30)) is None
