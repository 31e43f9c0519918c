import numpy as np
import pytest

from estimation.simulation.populations import KINDS, draw_population


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_spread_as_its_name_says(kind):
    rng = np.random.default_rng(0)
    drawn = [draw_population(kind, rng) for _ in range(20)]
    assert all(100 <= len(counts) <= 100_000 for counts in drawn)
    spread = np.median([counts.var() / counts.mean() for counts in drawn])
    low, high = {"equal": (0.97, 1.03), "few occasions": (0.5, 0.97)}.get(kind, (1.03, 5))
    assert low < spread < high
