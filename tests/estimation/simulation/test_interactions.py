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
    planted = [0.114, 0.076, 0.051, 0.088, 0.202, 0.149, 0.06, 0.07], [4.7, 4.4, 4.8, 5.8, 6.1, 272, 244, 143]
    rows = peaks[peaks["by"] != ""]
    for name, values in zip(("amplitude", "peak"), planted, strict=True):
        assert ((rows[name] - values).abs() < 3 * rows[f"{name}_se"]).all()
    ageing = result.coefficients.set_index("label").loc[["Age, linear", "Age, quadratic"]]
    assert ((ageing["estimate"] - [0.285, -0.561]).abs() < 3 * ageing["se"]).all()
