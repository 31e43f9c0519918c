"""Fitted cycles: how strong they are, when they peak, and whether they are more than chance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from estimation.comparison import likelihood_ratio
from estimation.fitting import fit
from estimation.inference.significance import Test
from estimation.inference.size import critical
from estimation.results import Fit
from estimation.terms import format_terms, parse_terms


def cycles(result: Fit) -> pd.DataFrame:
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
    table = pd.DataFrame(rows, columns=["period", "amplitude", "peak", "amplitude_se", "peak_se"])
    for name in ("amplitude", "peak"):
        margin = critical(result.level) * table[f"{name}_se"]
        table[f"{name}_low"], table[f"{name}_high"] = table[name] - margin, table[name] + margin
    return table


def cycle_tests(result: Fit) -> dict[float, Test]:
    """By period, the likelihood-ratio test of each cycle together with its interactions."""
    terms, tests = parse_terms(result.spec.terms), {}
    for term in [term for term in terms if len(term.factors) == 1 and term.factors[0].function == "cycle"]:
        spec = replace(result.spec, terms=format_terms(other for other in terms if not term.within(other)))
        if test := likelihood_ratio(fit(result.register, spec), result):
            tests[term.factors[0].numbers[0]] = test
    return tests
