"""Recorded events over time: observed, and fitted for the same recorded people."""

from typing import Literal

import numpy as np
import pandas as pd

from estimation.arrays import Floats, Ints
from estimation.choices import require_choice
from estimation.events.likelihood import EventLikelihood, Exposure
from estimation.events.problem import EventProblem, dated_log
from estimation.events.time_terms import weekdays
from estimation.events.timeline import timeline
from estimation.inference.size import critical
from estimation.registers import Register
from estimation.registers.columns import band
from estimation.results import Fit

Unit = Literal["day", "week", "weekday"]
STEP = 1e-6


def recorded_events(result: Fit, by: Unit, split: str | None = None) -> pd.DataFrame:
    """Observed events, and under the events model fitted ones with an interval. Only whole weeks are given.

    `split` is a column of groups, or one of the model's age terms. `time` counts from the first day, or from Monday.
    """
    require_choice("by", by, Unit)
    register, solution = result.register, result.solution
    log, likelihood = dated_log(register), getattr(solution.problem.likelihood, "plain", solution.problem.likelihood)
    time = weekdays(log) if by == "weekday" else np.arange(log.days) // (7 if by == "week" else 1)
    spells = solution.problem.spells if isinstance(solution.problem, EventProblem) else timeline(register, log, ())
    if age := next((factor for factor in spells.bands if str(factor) == split), None):
        group, levels = spells.bands[age], list(band(np.zeros(1), age.numbers).categories)
    elif split:
        of_person, names = register.grouped(split)
        group, levels = of_person[spells.person], list(names["level"])
    else:
        group, levels = np.zeros(len(spells.person), np.int64), ["Everyone"]
    width = int(time.max()) + 1
    cells = (np.arange(len(levels))[:, None] * width + time).ravel()
    observed = np.bincount(group[spells.of_event] * width + time[log.day], minlength=len(levels) * width)
    table = pd.DataFrame(
        {"level": np.repeat(levels, width), "time": np.tile(np.arange(width), len(levels)), "observed": observed}
    )
    if isinstance(likelihood, EventLikelihood) and result.estimate is not None:
        exposure, beta = likelihood.exposure, solution.theta[0]
        # A person's spells are their profile's, in the same order.
        place = np.arange(len(spells.person)) - np.searchsorted(spells.person, spells.person)
        own = exposure.starts[likelihood.profile[spells.person]] + place
        people = np.bincount(group * len(exposure.first) + own, minlength=len(levels) * len(exposure.first)).reshape(
            len(levels), -1
        )
        centre = _fitted(exposure, beta, people, cells)
        slopes = np.column_stack(
            [(_fitted(exposure, beta + shift, people, cells) - centre) / STEP for shift in STEP * np.eye(len(beta))]
        )
        margin = critical(result.level) * np.sqrt(np.abs(((slopes @ solution.variance) * slopes).sum(axis=1)))
        table = table.assign(fitted=centre, low=np.maximum(centre - margin, 0), high=centre + margin)
    if by == "weekday":
        return table.assign(share=table["observed"] / table.groupby("level")["observed"].transform("sum"))
    table["start"] = log.dates[0] + table["time"].to_numpy() * (7 if by == "week" else 1)
    return table[table["time"] < log.days // 7] if by == "week" else table


def _fitted(exposure: Exposure, beta: Floats, people: Ints, cells: Ints) -> Floats:
    rates = exposure.rates(beta)
    amounts = rates.multiplier / -np.expm1(-rates.gradient[exposure.profile, 0])
    daily = [
        (exposure.by_day(row * amounts, exposure.patterns[0], len(rates.daily)) * rates.daily).sum(axis=0)
        for row in people
    ]
    return np.bincount(cells, np.ravel(daily))


def periodogram(register: Register) -> pd.DataFrame:
    """The power of the daily counts, less their trend, at periods up to half the window. Pure chance averages 1."""
    log = dated_log(register)
    day, counts = np.arange(log.days), np.bincount(log.day, minlength=log.days)
    residual = counts - np.polyval(np.polyfit(day, counts, min(1, log.days - 1)), day) if log.days > 1 else counts
    # Padding finds a peak that falls between the Fourier frequencies.
    frequency = np.fft.rfftfreq(4 * log.days)
    power, kept = np.abs(np.fft.rfft(residual, 4 * log.days)) ** 2 / counts.sum(), frequency >= 2 / log.days
    table = pd.DataFrame({"period": 1 / frequency[kept], "power": power[kept]})
    strongest = table["power"].rolling(17, center=True, min_periods=1).max()
    noise = max(1, table["power"].median() / np.log(2)) if len(table) else 1
    return table.assign(peak=(table["power"] == strongest) & (table["power"] > noise * np.log(100 * log.days)))
