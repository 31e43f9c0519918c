import numpy as np
import pytest

from estimation import cycle_peaks, fit, read, simulate_interactions, trend_effects

AGE = "age_contrasts(birth_date, 18, 30, 40, 50)"


def test_the_sample_is_as_it_is_described():
    register = read(simulate_interactions(), start="2004-01-01", end="2006-12-31")
    result = fit(register, "events", terms=f"sex + {AGE} * cycle(7) + cycle(365.25) * trend()")
    peaks = cycle_peaks(result)
    ages, years = (peaks[peaks["by"] == by] for by in ("age band", "year"))
    assert (ages["amplitude"].argmin(), ages["amplitude"].argmax()) == (2, 4)
    # The window opens on a Thursday.
    assert ages["peak"].between(3.5, 6.5).all()
    assert list(years["peak"] / 365.25 * 12) == pytest.approx([8.8, 8, 4.5], abs=1)
    assert trend_effects(result)["ratio"].item() == pytest.approx(np.exp(0.12), abs=0.02)
    assert result.subgroups("sex")["estimate"].max() / 211_000 == pytest.approx(0.7, abs=0.03)
