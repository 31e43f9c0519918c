"""From draws of the rates to the posterior of the size, and the check of the model's fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaln

from estimation.arrays import Floats, Ints
from estimation.bayes.model import Model
from estimation.bayes.sampler import mixing
from estimation.display import Displayed, span
from estimation.inference.significance import SIGNIFICANCE
from estimation.inference.size import Interval
from estimation.inference.status import WIDE, Status
from estimation.notes import Note

CHECKED_COUNTS, CHECKED_DRAWS = 20, 8000
HIGHEST_RHAT, FEWEST_DRAWS = 1.01, 2000
"""The limits within which the chains count as mixed. The draws are effective ones."""


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Displayed):
    """The Bayesian answer, as `posterior` gives it: `median`, `mean`, `se`, `interval()` and `status`.

    Attributes
    ----------
    sizes
        The draws of the size, by step and chain.
    level
        The level of the intervals in the tables, whose estimates are medians.
    min_rate
        The lowest rate of being recorded that the prior allows.
    rhat, ess
        How well the chains mixed: R-hat, and the effective number of draws.
    predictive_p, residuals
        Whether the model reproduces the counts (a small p-value says no), and how far off it is at each count.
    coefficients, subgroups, classes
        Tables of the parameters, of the subgroups' sizes, and of the hidden classes.
    sensitivity
        The size under higher values of `min_rate`.
    notes
        Warnings.
    plain_status
        The status of the Poisson fit to the same people.

    Examples
    --------
    >>> import pandas as pd, estimation
    >>> table = pd.DataFrame({"times": [1, 2, 3, 4, 5, 6], "people": [1645, 183, 37, 13, 1, 1]})
    >>> register = estimation.read(table, count="times", weight="people")
    >>> found = estimation.posterior(register)
    >>> round(found.median, -3), found.status
    (7000.0, 'ok')
    """

    sizes: Floats
    level: float
    min_rate: float
    rhat: float
    ess: float
    predictive_p: float
    coefficients: pd.DataFrame
    subgroups: pd.DataFrame
    classes: pd.DataFrame
    residuals: pd.DataFrame
    sensitivity: pd.DataFrame
    notes: tuple[Note, ...]
    plain_status: Status = "ok"

    @property
    def status(self) -> Status:
        """Fragile if the posterior is wide, or if the plain Poisson fit is fragile."""
        return "fragile" if self.se > WIDE * self.median or self.plain_status == "fragile" else "ok"

    @property
    def median(self) -> float:
        return float(np.median(self.sizes))

    @property
    def mean(self) -> float:
        return float(self.sizes.mean())

    @property
    def se(self) -> float:
        return float(self.sizes.std())

    def interval(self, level: float | None = None) -> Interval:
        found = _spread(self.sizes, level or self.level)
        return Interval(found["low"], found["high"])

    def _headline(self) -> str:
        interval = f"{100 * self.level:g}% credible interval {span(self.interval())}"
        return f"Posterior median {self.median:,.0f} ({interval}); {self.status}"

    def _table(self) -> pd.DataFrame:
        return self.coefficients[["term", "estimate", "low", "high"]]


@np.errstate(all="ignore")
def combine(
    model: Model,
    names: list[str],
    groups: list[tuple[Ints, pd.DataFrame]],
    level: float,
    plain_status: Status,
    seed: np.random.SeedSequence,
    parts: list[Floats],
) -> Posterior:
    rng, chains = np.random.default_rng(seed), np.concatenate(parts, axis=1)
    theta = chains.reshape(-1, model.size)
    people = np.bincount(model.pattern, model.weights)
    log_rate, log_share = model.classes(theta)
    recorded = rng.dirichlet(people, len(theta)) * np.exp(log_share)
    missed = recorded / np.expm1(np.exp(log_rate))
    # Gamma and Poisson together are the paper's negative binomial, already split by class and pattern.
    hidden = rng.poisson(np.minimum(rng.gamma(people.sum(), size=(len(theta), 1)) * missed, 1e15))
    by_pattern = people + hidden.sum(axis=0)
    sizes = by_pattern.sum(axis=1)
    rhat, ess = mixing(sizes.reshape(chains.shape[:2]))
    subgroups = [
        {
            **name,
            "observed": int(people[own].sum()),
            **_spread(size, level),
            "se": size.std(),
            "ratio": people[own].sum() / np.median(size),
            "share": np.median(size / sizes),
        }
        for group, levels in groups
        for index, name in enumerate(levels.to_dict("records"))
        for own in [group == index]
        for size in [by_pattern[:, own].sum(axis=1)]
    ]
    classes = [
        {
            "class": name,
            "recorded": np.median(np.exp(share) @ people),
            "hidden": np.median(unseen.sum(axis=1)),
            "chance": np.median(seen.sum(axis=1) / (seen + lost).sum(axis=1)),
        }
        for name, share, unseen, seen, lost in zip(
            ("Cautious", "Careless") if model.ratio_columns else ("Everyone",),
            log_share,
            hidden,
            recorded,
            missed,
            strict=True,
        )
    ]
    lowest = np.exp(log_rate[0].min(axis=1))
    floors = np.linspace(model.min_rate, np.quantile(lowest, 0.9), 12 if model.ratio_columns else 0)
    thin = max(1, len(theta) // CHECKED_DRAWS)
    predictive_p, residuals = _check(model, log_rate[:, ::thin], log_share[:, ::thin], rng)
    doubts = {
        "not-mixed": (
            rhat > HIGHEST_RHAT or ess < FEWEST_DRAWS,
            f"The chains have not mixed well (R-hat {rhat:.3f}, {ess:,.0f} effective draws). Use fewer terms, or a higher lowest rate.",
        ),
        "poor-fit": (
            predictive_p < SIGNIFICANCE,
            "This Bayesian model does not reproduce the counts, so its interval should not be quoted.",
        ),
        "min-rate": (
            model.ratio_columns > 0,
            f"The top of the interval rests on an assumption: that nobody's rate is under {model.min_rate:.2g} records in the period.",
        ),
    }
    return Posterior(
        sizes.reshape(chains.shape[:2]),
        level,
        model.min_rate,
        rhat,
        ess,
        predictive_p,
        pd.DataFrame(
            [
                {
                    "term": name,
                    **_spread(draws, level),
                    "se": draws.std(),
                    "p": 2 * min((draws > 0).mean(), (draws < 0).mean()),
                }
                for name, draws in zip(names, theta.T, strict=True)
            ]
        ),
        pd.DataFrame(subgroups),
        pd.DataFrame(classes),
        residuals,
        pd.DataFrame([{"min_rate": floor, **_spread(sizes[lowest >= floor], level)} for floor in floors]),
        tuple(Note(code, message, warning=True) for code, (applies, message) in doubts.items() if applies),
        plain_status,
    )


def _spread(draws: Floats, level: float) -> dict[str, float]:
    return dict(
        zip(
            ("low", "estimate", "high"),
            map(float, np.quantile(draws, [(1 - level) / 2, 0.5, (1 + level) / 2])),
            strict=True,
        )
    )


def _check(model: Model, log_rate: Floats, log_share: Floats, rng: np.random.Generator) -> tuple[float, pd.DataFrame]:
    """The posterior predictive p-value of the paper's section 7, and the residuals summed over the patterns."""
    counts = np.arange(1, min(model.counts.max(), CHECKED_COUNTS) + 1)
    people = np.bincount(model.pattern, model.weights)
    log_scale = log_share - np.log(np.expm1(np.exp(log_rate)))
    gaps, left, tail, rows = np.zeros((2, log_rate.shape[1])), people.astype(np.int64), 1.0, []
    for count in counts:
        chance = np.exp(log_scale + count * log_rate - gammaln(count + 1)).sum(axis=0)
        observed = np.bincount(model.pattern, model.weights * (model.counts == count))
        replicate = rng.binomial(left, np.clip(np.nan_to_num(chance / tail), 0, 1))
        left, tail = left - replicate, tail - chance
        expected, variance = people * chance, np.maximum(people * chance * (1 - chance), 1e-300)
        gaps += [((table - expected) ** 2 / variance).sum(axis=1) for table in (observed, replicate)]
        residual = ((observed - expected).sum(axis=1) / np.sqrt(variance.sum(axis=1))).mean()
        rows.append(
            {"count": count, "observed": observed.sum(), "fitted": expected.sum(axis=1).mean(), "residual": residual}
        )
    return float((gaps[1] >= gaps[0]).mean()), pd.DataFrame(rows)
