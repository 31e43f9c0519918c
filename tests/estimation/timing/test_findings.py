import pandas as pd

from estimation.timing.findings import seen_twice, strongest_periods, without_harmonics


def test_two_calendar_years_show_the_yearly_cycle_twice():
    assert seen_twice(365.25, 730)
    assert not seen_twice(365.25, 720)


def test_only_peaks_are_among_the_strongest_periods():
    power = pd.DataFrame({"period": [365, 30, 8, 7, 3.5], "power": [20, 12, 80, 90, 40]})
    assert strongest_periods(power.assign(peak=power["period"] != 8)) == [7, 3.5, 365]


def test_halves_and_thirds_are_harmonics():
    assert without_harmonics([7, 3.5, 2.33, 365, 28]) == [7, 365, 28]
    assert without_harmonics([7, 3.4]) == [7, 3.4]
