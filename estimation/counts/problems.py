"""From a register to a count model's problem: identical rows become one row with a weight."""

from functools import partial

import numpy as np

from estimation.arrays import distinct, keys
from estimation.counts.families import Family
from estimation.counts.frequency_models import CorrectedChao, RatioRegression
from estimation.counts.likelihood import CountLikelihood
from estimation.counts.treatments import Truncated
from estimation.inference.likelihood import Problem
from estimation.notes import InputError
from estimation.registers import Register
from estimation.spec import ModelSpec
from estimation.terms import build_design, code_factor, columns_of, parse_terms

SETTINGS = {"rate": "terms", "ones": "ones_terms", "dispersion": "dispersion_terms"}
"""The setting that holds each predictor's terms."""


def regression(family: type[Family], treatment: type[Truncated], register: Register, spec: ModelSpec) -> Problem:
    parts = ["rate", *family.parts]
    if treatment.starts:
        parts.append("ones")
    terms = {part: parse_terms(getattr(spec, SETTINGS[part]) if part in SETTINGS else "") for part in parts}
    columns = register.frame(columns_of(term for group in terms.values() for term in group))
    exposure = [] if register.exposure is None else [register.exposure]
    row_of, example = distinct(register.counts, *keys(columns), *exposure)
    weights = np.bincount(row_of, register.weights)
    code = partial(code_factor, frame=columns.iloc[example], weights=weights)

    designs = [build_design(terms[part], code, len(example)) for part in parts]
    transform = np.zeros((sum(len(design.names) for design in designs),) * 2)
    matrices, names, labels, owners = [], list[str](), [], []
    for part, design in zip(parts, designs, strict=True):
        matrix, scaling = design.standardised()
        design.require_independent(matrix.T @ matrix, terms[part], SETTINGS.get(part, ""))
        block = slice(len(names), len(names) + len(design.names))
        transform[block, block] = scaling
        matrices.append(matrix)
        names += [name if part == "rate" else f"{part}: {name}" for name in design.names]
        labels += design.labels
        owners += [part] * len(design.names)
    offset = np.log(exposure[0][example]) if exposure else np.zeros(len(example))
    likelihood = CountLikelihood(family, treatment, register.counts[example], tuple(matrices), offset, spec.link)
    return Problem(likelihood, weights, row_of, transform, names, labels, owners)


def from_frequencies(kind: type[RatioRegression | CorrectedChao], register: Register, spec: ModelSpec) -> Problem:
    row_of, example = distinct(register.counts)
    weights = np.bincount(row_of, register.weights)
    if len(example) > 2000:
        raise InputError("There are too many different counts for this estimator. Use a regression model.")
    likelihood = kind(register.counts[example])
    names = ["Intercept", "log(count + 1)"][: likelihood.starts(weights).shape[1]]
    return Problem(likelihood, weights, row_of, np.eye(len(names)), names, names, ["ratio"] * len(names))
