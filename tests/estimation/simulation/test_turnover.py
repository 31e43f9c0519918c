import numpy as np
import pytest
from scipy import stats

from estimation.simulation.turnover import START, WINDOW, detention_sample, simulate_turnover

SIZE = 60_000


def shares(simulated):
    return np.bincount(np.bincount(simulated.log["id"], minlength=SIZE + 1)[1:])[:4] / SIZE


@pytest.mark.parametrize(("dispersion", "truth"), [(0, stats.poisson(1)), (0.5, stats.nbinom(2, 2 / 3))])
def test_a_closed_population_has_the_counts_of_its_rates(dispersion, truth):
    simulated = simulate_turnover(1, SIZE, dispersion=dispersion)
    assert shares(simulated) == pytest.approx(truth.pmf(range(4)), abs=0.006)
    assert (simulated.stock, len(simulated.spells)) == (SIZE, 0)


def test_the_average_day_and_the_number_recorded_are_those_of_steady_arrivals():
    simulated, rate, leaving = simulate_turnover(2, SIZE, rate=2, stay=365 / 3), 2, 3
    stock, either = SIZE / (1 + leaving), rate + leaving
    recorded = stock * (rate * leaving / either + (rate / either) ** 2 * -np.expm1(-either))
    assert (simulated.stock, simulated.log["id"].nunique()) == pytest.approx((stock, recorded), rel=0.015)


def test_a_spell_starts_the_next_day_and_leaves_the_chance_of_a_first_record_alone():
    simulated = simulate_turnover(3, SIZE, detention=30, expelled=0.25)
    assert shares(simulated)[0] == pytest.approx(np.exp(-1), abs=0.006)
    spells = simulated.spells[simulated.spells["from"] < "2023-11-01"]
    expelled = spells["to"] == "2023-12-31"
    assert expelled.mean() == pytest.approx(0.25, abs=0.006)
    assert set((spells["to"] - spells["from"]).dt.days[~expelled]) == {29}
    both = spells.merge(simulated.log)
    assert not both["date"].between(both["from"], both["to"]).any()
    assert both["date"].sub(both["from"]).dt.days.eq(-1).sum() >= len(spells)
    # The rest of a record's own day, half a day on average, is still at risk.
    assert simulated.log.duplicated().mean() == pytest.approx(0.5 / 365, rel=0.35)


def test_records_follow_the_calendar():
    days = (simulate_turnover(4, SIZE, calendar=np.repeat([1.0, 3.0], [265, 100])).log["date"] - START).dt.days
    assert [(days < 265).sum(), len(days)] == pytest.approx([SIZE * 265 / 565, SIZE], rel=0.015)


def test_the_sample_has_quiet_weekends():
    week = np.bincount(detention_sample().log["date"].dt.day_of_week)
    assert week / week[:5].mean() == pytest.approx([1] * 5 + [0.6] * 2, abs=0.08)


def test_the_samples_detention_lasts_the_thirty_days_that_it_is_said_to():
    spells = detention_sample().spells
    assert (spells.iloc[:, 2] - spells.iloc[:, 1]).dt.days.mode().item() + 1 == 30


def test_the_sample_has_the_stays_and_rates_that_it_is_said_to():
    sample, leaving = detention_sample(), 365 / 180
    rates = stats.expon(scale=2).ppf((np.arange(2000) + 0.5) / 2000)
    stock, either = 24_000 / (1 + leaving), rates + leaving
    recorded = stock * np.mean(rates * leaving / either + (rates / either) ** 2 * -np.expm1(-either))
    assert (sample.stock, sample.log["id"].nunique()) == pytest.approx((stock, recorded), rel=0.02)


def test_people_are_numbered_from_one_and_recorded_on_every_day_of_the_window():
    log = simulate_turnover(1, 3, rate=2000).log
    assert set(log["id"]) == {1, 2, 3}
    assert (
        [str(day.date()) for day in log["date"].iloc[[0, -1]]] == list(WINDOW.values()) == ["2023-01-01", "2023-12-31"]
    )


def test_a_single_day_of_detention_is_a_spell():
    simulated = simulate_turnover(1, 200, rate=50, detention=1)
    days = simulated.log.drop_duplicates().groupby("id")["date"].diff().dt.days
    assert days.min() == 2


def test_the_rest_of_a_records_day_is_at_risk_however_short_the_detention():
    assert simulate_turnover(1, 200, rate=365, detention=1).log.duplicated().mean() == pytest.approx(
        np.exp(-1), abs=0.02
    )
