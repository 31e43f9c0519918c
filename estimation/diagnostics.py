"""Checks of a fitted model against the counts."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import xlogy

from estimation.catalogue import ALL_COUNTS, DATED_EVENTS, MODELS
from estimation.comparison import likelihood_ratio
from estimation.fitting import fit
from estimation.inference.influence import leave_out, likely_changes
from estimation.inference.significance import Test, chi_squared
from estimation.inference.size import critical
from estimation.registers import Register
from estimation.results import Fit
from estimation.terms import columns_of, parse_terms, untimed

SMALLEST_CELL = 5


def goodness_of_fit(result: Fit) -> dict[str, Test]:
    """Pearson's χ² and the G test, with cells pooled until each expects five people. Empty if too few are left."""
    if MODELS[result.spec.name].basis not in (ALL_COUNTS, DATED_EVENTS):
        return {}
    table = result.frequencies()[["observed", "fitted"]].to_numpy(float)
    cells, pool = [], np.zeros(2)
    for row in table:
        pool = pool + row
        if pool[1] >= SMALLEST_CELL:
            cells.append(pool)
            pool = np.zeros(2)
    if not cells:
        return {}
    cells[-1] = result.observed - sum(cells[:-1], np.zeros(2))
    observed, fitted = np.array(cells).T
    # Only the intercepts are fitted to this margin of the data, so only they cost degrees of freedom.
    df = len(cells) - 1 - len(set(result.solution.problem.parts))
    if df < 1:
        return {}
    return {
        "pearson": chi_squared(((observed - fitted) ** 2 / fitted).sum(), df),
        "g": chi_squared(2 * xlogy(observed, observed / fitted).sum(), df),
    }


def assumption_tests(result: Fit) -> dict[str, Test]:
    """Likelihood-ratio tests, with the fit's terms, for extra one-timers and for overdispersion."""
    terms = untimed(result.spec.terms)
    spec = replace(result.spec, terms=terms, ones_terms="", dispersion_terms="", firth=False)
    info = MODELS[spec.name]
    pairs = {"one_inflation": (info.family, info.inflated), "overdispersion": ("poisson", "negbin")}
    fits = {
        name: fit(result.register, replace(spec, name=name)) for name in {*pairs["one_inflation"], "poisson", "negbin"}
    }
    tests = {key: likelihood_ratio(fits[inner], fits[outer], boundary=True) for key, (inner, outer) in pairs.items()}
    return {key: test for key, test in tests.items() if test}


def ratio_plot(register: Register, level: float = 0.95) -> pd.DataFrame:
    """(k+1) f[k+1] / f[k], which is level for a Poisson and rises where people differ. `people` is the smaller count."""
    frequency = pd.Series(register.weights).groupby(register.counts).sum()
    counts = frequency.index[frequency.index.isin(frequency.index - 1)].to_numpy()
    lower, upper = frequency[counts].to_numpy(), frequency[counts + 1].to_numpy()
    ratio, factor = (counts + 1) * upper / lower, np.exp(critical(level) * np.sqrt(1 / lower + 1 / upper))
    return pd.DataFrame(
        {
            "count": counts,
            "ratio": ratio,
            "low": ratio / factor,
            "high": ratio * factor,
            "people": np.minimum(lower, upper),
        }
    )


def influence(result: Fit, most: int | None = 200) -> pd.DataFrame:
    """The exact change in the estimate and in each coefficient without one person of each pattern, largest first.

    With more than `most` patterns, only those that one Newton step ranks highest are refitted.
    """
    if result.estimate is None:
        return pd.DataFrame(columns=["pattern", "count", "people", "estimate", "change"])
    solution, problem = result.solution, result.solution.problem
    rows = np.argsort(-np.abs(likely_changes(solution)))[:most]
    sizes, theta = leave_out(solution, rows)
    example = np.empty(len(problem.weights), np.int64)
    example[problem.row_of] = np.arange(len(problem.row_of))
    columns = [name for name in columns_of(parse_terms(result.spec.terms)) if name in result.register.covariates]
    values = result.register.covariates[columns].iloc[example[rows]]
    patterns = [
        ", ".join(f"{v:.4g}" if isinstance(v, float) else str(v).removesuffix(" 00:00:00") for v in row)
        for row in values.to_numpy()
    ]
    table = pd.DataFrame(
        {"pattern": patterns, "count": problem.likelihood.counts[rows], "people": problem.weights[rows]}
    )
    table = table.assign(estimate=sizes, change=sizes - result.estimate)
    shifts = pd.DataFrame(
        (theta - solution.theta) @ problem.transform.T, columns=[f"Δ {name}" for name in problem.names]
    )
    shifts[np.isinf(sizes)] = np.nan
    return table.join(shifts).sort_values("change", key=abs, ascending=False, ignore_index=True)
