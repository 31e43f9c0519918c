"""Fitted cycles, and fitted recorded events by day beside the observed ones."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from estimation.events.likelihood import EventLikelihood
from estimation.events.problem import dated_log
from estimation.inference.size import critical
from estimation.terms import parse_terms

if TYPE_CHECKING:
    from estimation.results import Fit


def cycles(result: "Fit") -> pd.DataFrame:
    """Each cycle's first harmonic, for the reference group. `peak` is in days after the window's first day."""
    problem, rows = result.solution.problem, []
    beta = problem.transform @ result.solution.theta[0]
    variance = problem.transform @ result.solution.variance @ problem.transform.T
    for term in parse_terms(result.spec.terms):
        if len(term.factors) == 1 and term.factors[0].function == "cycle":
            period = term.factors[0].numbers[0]
            pair = [problem.names.index(f"{term}[{wave}1]") for wave in ("cos", "sin")]
            (cos, sin), spread = beta[pair], variance[np.ix_(pair, pair)]
            amplitude, scale = np.hypot(cos, sin), period / (2 * np.pi)
            slopes = np.array([[cos, sin], [-sin * scale / amplitude, cos * scale / amplitude]]) / amplitude
            errors = np.sqrt(np.diag(slopes @ spread @ slopes.T))
            rows.append((period, amplitude, np.arctan2(sin, cos) * scale % period, *errors))
    return pd.DataFrame(rows, columns=["period", "amplitude", "peak", "amplitude_se", "peak_se"])


def recorded_events(result: "Fit", by: str) -> pd.DataFrame:
    """Observed and fitted events by `week` (whole weeks only) or `weekday`, with an interval for the fitted ones."""
    log, solution = dated_log(result.register), result.solution
    likelihood = getattr(solution.problem.likelihood, "plain", solution.problem.likelihood)
    day = np.arange(log.days)
    group = day // 7 if by == "week" else (log.dates.astype(np.int64) + 3) % 7
    table = pd.DataFrame({"observed": np.bincount(group[log.day], minlength=group.max() + 1)})
    if isinstance(likelihood, EventLikelihood) and result.estimate is not None:
        exposure = likelihood.exposure
        people = np.bincount(likelihood.profile, solution.problem.weights)

        def fitted(beta: np.ndarray) -> np.ndarray:
            rates = exposure.rates(beta)
            amounts = (people / -np.expm1(-rates.gradient[:, 0]))[exposure.profile] * rates.multiplier
            daily = exposure.by_day(amounts, exposure.patterns[0], len(rates.daily)) * rates.daily
            return np.bincount(group, daily.sum(axis=0))

        beta, step = solution.theta[0], 1e-6
        centre = fitted(beta)
        slopes = np.column_stack([(fitted(beta + shift) - centre) / step for shift in step * np.eye(len(beta))])
        margin = critical(result.level) * np.sqrt(np.abs(((slopes @ solution.variance) * slopes).sum(axis=1)))
        table = table.assign(fitted=centre, low=np.maximum(centre - margin, 0), high=centre + margin)
    return table.iloc[: log.days // 7].assign(start=log.dates[::7][: log.days // 7]) if by == "week" else table
