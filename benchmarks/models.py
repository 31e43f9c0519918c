"""Count models, bootstraps and posteriors, beside statsmodels where it has the model."""

import math
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from statsmodels.discrete.truncated_model import TruncatedLFNegativeBinomialP, TruncatedLFPoisson

import estimation
from benchmarks.harness import SHARED, Measurement, best_time

DUTCH, FARM = "gender + age + nation", "log_size + log_distance + C_TYPE"


def _peer(model: type, result: estimation.Fit) -> float:
    """The seconds that statsmodels takes to reach the same likelihood."""
    columns = pd.get_dummies(result.register.covariates[result.spec.terms.split(" + ")], drop_first=True)
    design = np.column_stack([np.ones(len(columns)), columns.to_numpy(float)])
    with warnings.catch_warnings(action="ignore"):
        seconds, found = best_time(lambda: model(result.register.counts, design).fit(disp=0, maxiter=500), repeat=3)
    if not math.isclose(found.llf, result.loglik or 0, abs_tol=0.05):
        raise AssertionError(f"statsmodels reached {found.llf}, darkfigure {result.loglik}")
    return seconds


def measure() -> Iterator[Measurement]:
    dutch = estimation.read(SHARED / "data/dutch_1995.csv")
    farm = estimation.read(SHARED / "data/farm_submissions.csv", count="TOTAL_SUB")
    poisson, geometric = estimation.fit(dutch, terms=DUTCH), estimation.fit(farm, "geometric", terms=FARM)

    seconds, negbin = best_time(lambda: estimation.fit(farm, "negbin", terms=FARM))
    peer = _peer(TruncatedLFNegativeBinomialP, negbin)
    yield Measurement("Farm negative binomial", seconds, "10×", peer > 10 * seconds, "statsmodels", peer)
    seconds, _ = best_time(lambda: estimation.bootstrap(poisson, 500))
    peer = 500 * _peer(TruncatedLFPoisson, poisson)
    yield Measurement(
        "Dutch Poisson, 500 replicates", seconds, "500×", peer > 500 * seconds, "500 × a statsmodels fit", peer
    )
    for work, limit, run in (
        ("Farm geometric, 100 replicates", 0.3, lambda: estimation.bootstrap(geometric, 100)),
        ("Every family on the Dutch data", 1, lambda: estimation.compare_families(dutch, terms=DUTCH)),
        ("Leave-one-out on the Dutch data", 0.1, lambda: estimation.influence(poisson, most=None)),
        ("Dutch posterior with gender", 5, lambda: estimation.posterior(dutch, "gender")),
        ("Dutch posterior with a hidden class", 5, lambda: estimation.posterior(dutch, hidden_class="alone")),
    ):
        seconds = best_time(run, repeat=2)[0]
        yield Measurement(work, seconds, f"{limit} s", seconds < limit)
