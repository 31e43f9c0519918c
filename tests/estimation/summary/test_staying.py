import numpy as np
import pytest

import estimation
from estimation.simulation.turnover import WINDOW, simulate_turnover


def test_the_average_day_and_the_stay_are_in_their_ranges_and_follow_the_answer():
    held = []
    for seed in range(15):
        drawn = simulate_turnover(seed, 8000, rate=3, stay=120, dispersion=seed % 3 / 2)
        summary = estimation.summarise(drawn.log, **WINDOW)
        stock, stay, stocks, stays, _ = summary.presence
        assert stock == pytest.approx(summary.central / (1 + 365 / stay))
        held.append((stocks.low < drawn.stock < stocks.high, stays.low < 120 < stays.high))
    assert np.mean(held, axis=0).min() >= 0.8


def test_a_closed_population_has_no_presence():
    assert estimation.summarise(simulate_turnover(4, 5000, dispersion=1).log, **WINDOW).presence is None
