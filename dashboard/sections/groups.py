"""Which columns make groups, which of their groups a reader may see, and how a group's size is written."""

import numpy as np
import pandas as pd

from dashboard.analysis import Analysis
from dashboard.sections.answer import NEARLY_ALL, digits
from dashboard.sections.disclosure import withheld, withheld_within
from estimation.arrays import Flags
from estimation.registers import Register
from estimation.summary import Summary
from estimation.wording import about


def offered(analysis: Analysis) -> tuple[str, ...]:
    """The columns that are fixed for each person, and then those taken from a person's first record."""
    register = analysis.register
    return (*register.groupings, *register.first_groupings)


def hidden_groups(analysis: Analysis, frame: pd.DataFrame, *columns: str) -> Flags:
    """Small groups, and those that would give one away, also through another column's totals."""
    hidden = withheld(frame["observed"].to_numpy(), analysis.threshold)
    if hidden.any() and len(columns) == 1:
        for other in set(offered(analysis)) - {analysis.register.spelling(columns[0])}:
            pairs = _recorded(analysis, columns[0], other)
            crossed = pairs.pivot(index="level_1", columns="level_2", values="observed")
            hidden |= withheld_within(crossed.loc[frame["level"]], analysis.threshold)
    return hidden


def shown_levels(analysis: Analysis, column: str) -> list[str]:
    frame = _recorded(analysis, column)
    return list(frame["level"][~hidden_groups(analysis, frame, column)])


def size_text(size: float, observed: float, answer: Summary) -> str:
    """The size of a part of the population, rounded as the headline is."""
    return about(size, digits(answer)) if size >= NEARLY_ALL * observed else f"{size:,.0f}"


def _recorded(analysis: Analysis, *columns: str) -> pd.DataFrame:
    def count(register: Register) -> pd.DataFrame:
        group, levels = register.grouped(*columns)
        return levels.assign(observed=np.bincount(group, register.weights))

    return analysis.cached(("recorded", columns), lambda: count(analysis.register))
