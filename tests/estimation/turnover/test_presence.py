import math
from dataclasses import replace

import numpy as np
import pytest
from statsmodels.tools.numdiff import approx_fprime

from estimation import fit
from estimation.simulation.turnover import simulate_turnover
from estimation.turnover.presence import presence
from tests.estimation.by_hand import codes
from tests.estimation.situations import CALENDAR, simulated_register


def test_a_closed_population_gives_the_closed_model_whatever_its_calendar():
    registers = [simulated_register(seed, 3000, calendar=CALENDAR) for seed in range(6)]
    pairs = [(fit(register, "open"), fit(register)) for register in registers]
    assert np.median([result.presence.share for result, _ in pairs]) > 0.95
    result, closed = next(pair for pair in pairs if "edge" in codes(pair[0]))
    assert (result.estimate, result.presence.stock) == pytest.approx((closed.estimate,) * 2, rel=1e-4)
    assert (result.presence.mean_stay, result.presence.stay_interval, closed.presence) == (math.inf, None, None)


def test_the_intervals_of_the_average_day_and_the_stay_are_the_delta_methods():
    result = fit(simulated_register(1, 600, rate=3, stay=120), "open", level=0.9)
    solution, found = result.solution, result.presence

    def stock(theta):
        return (
            solution.problem.weights @ solution.problem.likelihood.inflation(theta[None])[0] / (1 + np.exp(theta[-1]))
        )

    slopes = approx_fprime(solution.theta[0], stock, centered=True)
    # Whether each person is recorded adds the Horvitz-Thompson variance, in people on an average day.
    unseen = found.share**2 * solution.problem.weights @ (solution.inflation**2 - solution.inflation)
    spread = math.sqrt(math.log1p((slopes @ solution.variance @ slopes + unseen) / found.stock**2))
    assert found.stock_interval == pytest.approx(found.stock * np.exp([-1.64485 * spread, 1.64485 * spread]), rel=1e-5)
    leaving = np.exp(solution.theta[0, -1]) * (1 + 1.64485 * np.sqrt(solution.variance[-1, -1]) * np.array([0, 1, -1]))
    assert (found.mean_stay, *found.stay_interval) == pytest.approx(365 / leaving, rel=1e-5)


@pytest.mark.parametrize(("se", "longest"), [(0.5, 1 / (1 - 0.98)), (0.52, math.inf)])
def test_a_stay_has_no_upper_limit_where_nobody_may_leave(se, longest):
    solution = fit(simulated_register(1, 300, rate=3, stay=120), "open").solution
    found = presence(replace(solution, variance=np.diag([0.01, se**2])), 365, 0.95)
    assert found.stay_interval.high / found.mean_stay == pytest.approx(longest, rel=1e-3)


def test_with_terms_the_stay_still_comes_from_the_rate_of_leaving():
    log = simulate_turnover(1, 1000, rate=3, stay=120).log
    result = fit(log.assign(sex=np.where(log["id"] % 3, "f", "m")), "open", terms="sex")
    leaving, se = result.coefficients.set_index("part").loc["leaving", ["ratio", "se"]]
    stays = 365 / leaving / (1 + 1.96 * se * np.array([0, 1, -1]))
    assert (result.presence.mean_stay, *result.presence.stay_interval) == pytest.approx(stays, rel=1e-4)
