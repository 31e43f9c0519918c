import math

import numpy as np
import pytest
from scipy.integrate import quad

from estimation.counts.jet import Jet
from estimation.turnover.rates import EqualRates, ExponentialRates


def test_where_nobody_leaves_the_chance_of_a_record_is_the_closed_models():
    rate, staying = Jet(np.log([[0.7]])), Jet(np.array([[-30.0]]))
    assert np.exp(EqualRates(rate, staying).recorded().value) == pytest.approx(1 - math.exp(-0.7))
    assert np.exp(ExponentialRates(rate, staying).recorded().value) == pytest.approx(0.7 / 1.7)


@pytest.mark.parametrize(
    ("power", "mean", "leaving"),
    [(1, 2, 3), (1, 30, 1e-4), (2, 0.05, 400), (2, 1, 1e-22), (3, 1, 1e22), (3, 30, 1e-4), (8, 2, 3), (60, 2, 30)],
)
def test_the_average_over_exponential_rates_and_its_derivatives_match_quadrature(power, mean, leaving):
    def moment(order):
        """Of the share μ/c, whose powers give the derivatives by log μ."""

        def integrand(log_rate):
            rate = math.exp(log_rate)
            density = math.exp((power + 1) * log_rate - rate * (0.4 + 1 / mean)) / mean
            return density / (rate + leaving) ** 2 * (leaving / (rate + leaving)) ** order

        return quad(integrand, -70, 7, points=range(-60, 7, 4), epsabs=0, epsrel=1e-9, limit=200)[0]

    rates = ExponentialRates(Jet(np.log([[mean]])), Jet(np.log([[leaving]]), {0: 1.0}))
    found, (whole, first, second) = rates.average(np.array([power]), np.array([0.4])), map(moment, range(3))
    assert found.value.item() == pytest.approx(math.log(whole), abs=1e-5)
    assert found.first[0].item() == pytest.approx(-2 * first / whole, abs=1e-5)
    assert found.second[0, 0].item() == pytest.approx(
        (6 * second - 2 * first) / whole - (2 * first / whole) ** 2, abs=2e-4
    )
