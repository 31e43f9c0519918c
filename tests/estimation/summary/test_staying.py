import pytest

import estimation
from estimation.simulation.turnover import WINDOW, simulate_turnover


@pytest.mark.parametrize("dispersion", [0, 0.5, 1])
def test_the_average_day_and_the_stay_are_in_their_ranges_and_follow_the_answer(dispersion):
    drawn = simulate_turnover(4, 12_000, rate=3, stay=120, dispersion=dispersion)
    summary = estimation.summarise(drawn.log, **WINDOW)
    found = summary.presence
    assert found.stock == pytest.approx(summary.central / (1 + 365 / found.mean_stay))
    assert found.stock_interval.low < drawn.stock < found.stock_interval.high
    assert found.stay_interval.low < 120 < found.stay_interval.high


def test_a_closed_population_has_no_presence():
    assert estimation.summarise(simulate_turnover(4, 5000, dispersion=1).log, **WINDOW).presence is None
