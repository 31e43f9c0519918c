"""A separate estimate for each region, or for each calendar year."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from estimation.catalogue import model_info
from estimation.events.problem import dated_log
from estimation.fitting import fit
from estimation.keywords import checks_keywords
from estimation.notes import InputError
from estimation.registers import Register
from estimation.spec import ModelSpec
from estimation.terms import format_terms, parse_terms, without


@checks_keywords()
def split(register: Register, by: str, model: str | ModelSpec = "poisson", level: float = 0.95) -> pd.DataFrame:
    """Fit the model to each level of a column on its own.

    Gives a row for each level. Where the model could not be fitted, `problem` says why.

    Parameters
    ----------
    register
        A `Register`, from `read`.
    by
        The column. An event log's date column splits it by calendar year.
    model
        A name in `MODELS`, or a `ModelSpec`.
    level
        The level of the intervals: 0.95 for 95%.

    Examples
    --------
    >>> import pandas as pd, estimation
    >>> table = pd.DataFrame({"sex": [*"fffmmm"], "times": [1, 2, 3] * 2, "people": [366, 24, 6, 1279, 159, 31]})
    >>> register = estimation.read(table, count="times", weight="people")
    >>> estimation.split(register, "sex")[["level", "observed", "estimate"]].round()
      level  observed  estimate
    0     f       396    2446.0
    1     m      1469    5885.0
    """
    spec = ModelSpec(name=model) if isinstance(model, str) else model
    model_info(spec.name)
    if by == register.roles.date:
        parts = _years(register)
    else:
        group, levels = register.grouped(by)
        parts = {name: register.select(group == index) for index, name in enumerate(levels["level"])}
        spec = replace(spec, terms=format_terms(without(parse_terms(spec.terms), register.spelling(by))))
    rows = []
    for name, part in parts.items():
        try:
            found = fit(part, spec, level=level)
            result = {"estimate": found.estimate, "status": found.status, **found.intervals["lognormal"]._asdict()}
        except InputError as error:
            result = {"status": "unbounded", "problem": str(error)}
        rows.append({"level": name, "observed": part.observed, **result})
    table = pd.DataFrame(rows, columns=["level", "observed", "estimate", "low", "high", "status", "problem"])
    return table.astype({"estimate": float})


def _years(register: Register) -> dict[str, Register]:
    log = dated_log(register)
    years, parts = log.dates.astype("datetime64[Y]").astype(int) + 1970, {}
    for year in np.unique(years[log.day]):
        first, last = np.flatnonzero(years == year)[[0, -1]]
        inside, spells = years[log.day] == year, log.spells
        if spells is not None:
            spells = spells.assign(
                first=spells["first"].clip(lower=first) - first, last=spells["last"].clip(upper=last) - first
            ).query("first <= last")
        start: date = log.dates[first].item()
        own = replace(
            log,
            person=log.person[inside],
            day=log.day[inside] - first,
            columns=log.columns[inside],
            start=start,
            days=int(last - first + 1),
            spells=spells,
        )
        counts = np.bincount(own.person, minlength=len(register.counts))
        parts[f"{year}" if own.days >= 365 else f"{year} ({own.days} days)"] = replace(
            register, log=own, counts=counts
        ).select(counts > 0)
    return parts
