"""Which columns make groups, and which of their groups a reader may see."""

import numpy as np
import pandas as pd

from dashboard.analysis import Analysis
from dashboard.sections.disclosure import withheld, withheld_within
from estimation.arrays import Flags
from estimation.registers import Register


def offered(analysis: Analysis) -> tuple[str, ...]:
    """The columns that are fixed for each person, and then those taken from a person's first record."""
    register = analysis.register
    return (*register.groupings, *getattr(register, "first_groupings", ()))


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


def _recorded(analysis: Analysis, *columns: str) -> pd.DataFrame:
    def count(register: Register) -> pd.DataFrame:
        group, levels = register.grouped(*columns)
        return levels.assign(observed=np.bincount(group, register.weights))

    return analysis.cached(("recorded", columns), lambda: count(analysis.register))
