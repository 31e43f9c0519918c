import pytest

from benchmarks import simulated_size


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
