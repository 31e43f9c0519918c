from estimation import cycles, fit, read, simulate_register
from estimation.simulation import registers as simulated


def test_the_planted_size_and_effects_are_recovered():
    register = read(simulate_register(100_000, seed=3), start="2004-01-01", end="2006-12-31")
    result = fit(
        register, "events", terms="sex + age_bands(birth_date, 18, 30, 40, 50) + cycle(7) + cycle(365.25) + trend()"
    )
    assert abs(result.estimate - 100_000) < 3 * result.se
    for cycle, (amplitude, peak) in zip(cycles(result).itertuples(), (simulated.WEEK, simulated.SEASON), strict=True):
        assert abs(cycle.amplitude - amplitude) < 3 * cycle.amplitude_se
        assert abs(cycle.peak - peak) < 3 * cycle.peak_se
    ages, table = simulated.AGE_EFFECTS, result.coefficients.iloc[[0, 1, 2, 3, 4, 5, -1]]
    women = simulated.BASELINE + simulated.FEMALE_EFFECT + ages[0]
    planted = [women, -simulated.FEMALE_EFFECT, *(ages[1:] - ages[0]), simulated.TREND]
    assert ((table.estimate - planted).abs() < 3 * table.se).all()
