"""The smallest group of people that a term tells apart. Its coefficient gives their counts away."""

import numpy as np

from estimation.arrays import distinct
from estimation.registers import Register
from estimation.registers.columns import band, is_text
from estimation.terms.parser import TIME_FUNCTIONS, Term


def smallest_cell(register: Register, term: Term) -> int:
    """The fewest recorded people in any combination of the term's levels. Only what is fixed for a person counts."""
    parts = [np.zeros(len(register.counts), np.int64)]
    for factor in term.factors:
        name = factor.column and register.spelling(factor.column)
        if factor.function in TIME_FUNCTIONS or name not in register.covariates:
            continue
        column = register.covariates[name]
        if is_text(column):
            parts.append(column.array.codes)
        elif factor.function == "bands":
            parts.append(band(column.to_numpy(float), factor.numbers).codes)
        elif factor.function == "factor" or name in register.groupings:
            parts.append(column.to_numpy())
    return round(np.bincount(distinct(*parts)[0], register.weights).min())
