"""A small simulated log, and the events model worked out on its full grid of people by days."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from estimation import fit, read

PEOPLE, DAYS = 500, 59
DAY, DATES = np.arange(DAYS), pd.date_range("2024-02-01", periods=DAYS)
COS, SIN = np.cos(2 * np.pi * DAY / 7), np.sin(2 * np.pi * DAY / 7)

_rng = np.random.default_rng(0)
_first = _rng.integers(0, 45, PEOPLE)
_male = _rng.random(PEOPLE) < 0.4
_born = pd.Timestamp("2005-12-15") + pd.to_timedelta(_rng.integers(0, 150, PEOPLE), "D")
_away = (_first[:, None] <= DAY) & (_first[:, None] + 15 > DAY)
_at_risk = ~(_away & (np.arange(PEOPLE) % 2 == 0)[:, None])
_events = _rng.poisson(0.02 * (1 + _away) * _at_risk * np.exp(0.4 * _male[:, None] + 0.3 * COS - 0.4 * SIN))
_person, _day = np.repeat(np.nonzero(_events), _events[_events > 0], axis=1)
_seen = _events.any(axis=1)

REGISTER = read(
    pd.DataFrame(
        {"id": _person, "date": DATES[_day], "sex": np.where(_male, "M", "F")[_person], "born": _born[_person]}
    ),
    spells=pd.DataFrame(
        {
            "id": range(PEOPLE),
            "from": DATES[_first],
            "to": DATES[_first + 14],
            "at risk": ["no", "yes"] * (PEOPLE // 2),
            "away": 1,
        }
    ),
    start="2024-02-01",
    end="2024-03-30",
)
EVENTS, AT_RISK, AWAY, MALE = _events[_seen], _at_risk[_seen], _away[_seen], _male[_seen, None]
# Age as a clerk works it out: by year, month and day written as one number.
AGE = (np.array(DATES.strftime("%Y%m%d"), int) - np.array(_born[_seen].strftime("%Y%m%d"), int)[:, None]) // 10_000


@cache
def fitted(terms, **options):
    return fit(REGISTER, "events", terms=terms, **options)


@dataclass
class Grid:
    """Husken et al.'s equation 5, for an intercept and these columns. Derivatives are numerical."""

    columns: list

    def __post_init__(self):
        self.design = np.stack([np.broadcast_to(column, EVENTS.shape) for column in (1.0, *self.columns)], axis=-1)

    def rates(self, beta):
        return np.exp(self.design @ beta) * AT_RISK

    def chances(self, beta):
        return 1 - np.exp(-self.rates(beta).sum(axis=1))

    def logliks(self, beta):
        return (EVENTS * (self.design @ beta) - self.rates(beta)).sum(axis=1) - np.log(self.chances(beta))

    def loglik(self, beta):
        return self.logliks(beta).sum()

    def scores(self, beta):
        return approx_fprime(beta, self.logliks, centered=True)

    def variance(self, beta):
        return np.linalg.inv(-approx_hess(beta, self.loglik))
