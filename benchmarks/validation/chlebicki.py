"""The results on the slides of Chlebicki and Beręsewicz (2023), which are typed here."""

import numpy as np

import estimation
from benchmarks.validation.markdown import beside, number, page, paragraph, span, table
from dashboard.support.resources import DATA

SIZE, PERCENT_RECORDED = 56308, 78.3
INTERCEPT, INTERCEPT_SE = -1.23, 0.07
FITTED = {1: 43256, 2: 624, 3: 141, 4: 32, 5: 7, 6: 2, 9: 0}
PEARSON, G = 9.46, 8.17
INTERVALS = {0.95: (53534, 60489), 0.99: (52825, 62352), 0.999: (51999, 64032), 0.9999: (51706, 65115)}
REPLICATES = 20_000


def model() -> estimation.Fit:
    return estimation.fit(estimation.read(DATA / "polish_drivers.csv"), "geometric-hurdle-all")


def section() -> str:
    resampled = estimation.bootstrap(model(), REPLICATES)
    rows = [[f"{100 * level:g}%", span(*resampled.interval(level)), span(*ends)] for level, ends in INTERVALS.items()]
    gap = max(np.abs(np.divide(resampled.interval(level), ends) - 1).max() for level, ends in INTERVALS.items())
    return page(
        "## Chlebicki and Beręsewicz (2023)",
        paragraph(
            """*Estimating the population size of drunk-drivers in Poland* (slides): the model `geometric-hurdle-all`.
            We have their counts but not their covariates. Those act only on the chance of being recorded once, and
            leave the size as it is; their coefficients cannot be checked."""
        ),
        fitted_tables(),
        table(["Parametric bootstrap", f"Here, {REPLICATES:,} replicates", "Slides"], rows),
        paragraph(f"Both sides are random draws, and theirs use the covariates. The largest gap is {gap:.1%}."),
    )


def fitted_tables() -> str:
    """The figures that do not depend on chance."""
    result = model()
    size, rate = result.estimate or np.nan, result.coefficients.set_index("term").loc["Intercept"]
    counts = result.frequencies().set_index("count").loc[list(FITTED)]
    observed, fitted = counts.groupby(np.minimum(counts.index, 6))[["observed", "fitted"]].sum().to_numpy().T
    own = estimation.goodness_of_fit(result)
    figures = {
        "Size": beside(size, SIZE),
        "Recorded, %": beside(100 * result.observed / size, PERCENT_RECORDED, 1),
        "Log rate": beside(rate["estimate"], INTERCEPT, 2),
        "Its standard error": beside(rate["se"], INTERCEPT_SE, 2),
        "χ²": beside(own["pearson"].statistic, PEARSON, 2),
        "G": beside(own["g"].statistic, G, 2),
    }
    return page(
        table(list(figures), [list(figures.values())]),
        table(
            ["Times recorded", *map(str, FITTED)],
            [["People expected", *(beside(counts["fitted"][count], people) for count, people in FITTED.items())]],
        ),
        paragraph(
            f"""The two tests of fit differ in their cells. darkfigure pools the whole tail until it expects five people.
            Pooling only 6 with 9, and leaving out the counts that nobody has, turns our fitted counts into the slides'
            χ² of {number(((observed - fitted) ** 2 / fitted).sum(), 2)} and G of
            {number(2 * observed @ np.log(observed / fitted), 2)}."""
        ),
    )
