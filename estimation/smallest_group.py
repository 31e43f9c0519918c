"""The smallest group of people that a term tells apart. Its coefficient gives their counts away."""

import numpy as np

from estimation.arrays import distinct
from estimation.registers import Register
from estimation.registers.columns import band, is_text
from estimation.terms.parser import TIME_FUNCTIONS, Term


def smallest_cell(register: Register, term: Term) -> int:
    """The fewest recorded people in any combination of the term's levels, whether fixed or held for a spell."""
    person = np.arange(len(register.counts))
    fixed, held = [np.zeros_like(person)], []
    for factor in term.factors:
        name = factor.column and register.spelling(factor.column)
        if name in register.spell_columns:
            held.append(name)
        if factor.function in TIME_FUNCTIONS or name not in register.covariates:
            continue
        column = register.covariates[name]
        if is_text(column):
            fixed.append(column.array.codes)
        elif factor.function == "bands":
            fixed.append(band(column.to_numpy(float), factor.numbers).codes)
        elif factor.function == "factor" or name in register.groupings:
            fixed.append(column.to_numpy())
    cell = distinct(*fixed)[0]
    if held and register.log and (spells := register.log.spells) is not None and len(spells):
        person = spells["person"].to_numpy()
        cell = distinct(cell[person], *(spells[name].array.codes for name in held if is_text(spells[name])))[0]
        once = distinct(cell, person)[1]
        cell, person = cell[once], person[once]
    return round(np.bincount(cell, register.weights[person]).min())
