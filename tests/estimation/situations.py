"""Simulated registers with detention, turnover and a calendar."""

import numpy as np

from estimation import read
from estimation.simulation.turnover import DAYS, WINDOW, simulate_turnover

_DAY = np.arange(DAYS)
WEEK = (_DAY % 7 != 5) * (1 + 0.5 * np.cos(2 * np.pi * _DAY / 7))
CALENDAR = WEEK * (1 + 0.3 * np.sin(2 * np.pi * _DAY / DAYS)) * np.exp(0.3 * _DAY / DAYS)


def register_of(simulated, spells=True):
    known = simulated.spells if spells and len(simulated.spells) else None
    return read(simulated.log, id="id", date="date", spells=known, **WINDOW)


def simulated_register(seed, size, spells=True, **settings):
    return register_of(simulate_turnover(seed, size, **settings), spells)


def assert_recovers(fits, size):
    """Unbiased within 3%, with coverage no more than three standard errors under 95% and intervals no wider than needed."""
    estimates = np.array([result.estimate for result in fits])
    covered = np.mean(
        [result.intervals["lognormal"].low < size < result.intervals["lognormal"].high for result in fits]
    )
    assert abs(estimates.mean() / size - 1) < 0.03
    assert covered > 0.95 - 3 * np.sqrt(0.95 * 0.05 / len(fits))
    assert 0.75 < np.mean([result.se for result in fits]) / estimates.std() < 1.33
