import numpy as np
import pytest

from benchmarks import known_size, simulated_size
from estimation.calibrated.calibration import CALIBRATION, TRACK_RECORD


@pytest.mark.parametrize("kind", ["equal", "gamma", "log-normal", "two-class", "one-inflated, with “yes”"])
def test_the_floor_and_range_hold_on_simulated_populations(kind):
    table = simulated_size.simulated(kind, 100)
    found = simulated_size.scores(table)
    assert found.holds >= 0.85
    assert found.floor_above <= 0.04
    assert simulated_size.scores(table.query("truth >= 2000")).error <= (0.1 if kind == "equal" else 0.22)


@pytest.mark.parametrize("situation", list(simulated_size.SITUATIONS)[-5:])
def test_they_hold_for_registers_as_they_really_arise(situation):
    found = simulated_size.scores(simulated_size.simulated(situation, 20))
    assert found.holds >= 0.8
    assert found.floor_above == 0
    assert abs(found.bias) < 0.2


def test_the_stored_constants_and_track_record_are_those_of_the_real_populations(shared):
    known = known_size.populations(shared / "data" / "populations")
    found = simulated_size.scores(known_size.left_out(known))
    assert known_size.calibrate(known) == pytest.approx(CALIBRATION, abs=0.011)
    assert (len(known), found.holds, found.error) == pytest.approx(np.array(TRACK_RECORD)[[0, 2, 3]], abs=0.002)
    assert found.holds >= 0.8
    assert found.width <= 3.5
    assert abs(found.bias) <= 0.1
    assert found.floor_above <= 0.04
    assert found.floor >= 0.55
    assert "8 of 10" in TRACK_RECORD.sentence
