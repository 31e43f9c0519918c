"""Does the model fit, and whom does it rest on?"""

import numpy as np

from dashboard.analysis import Analysis
from dashboard.content.blocks import Axis, Block, Column, Section, Series, Table, XYChart
from estimation import assumption_tests, goodness_of_fit, influence, ratio_plot

TESTS = {
    "pearson": "Fit of the counts (χ²)",
    "g": "Fit of the counts (G)",
    "one_inflation": "Extra one-timers",
    "overdispersion": "Overdispersion",
}


def counts(analysis: Analysis) -> Section | None:
    """Fitted values and residuals give small counts back, so disclosure control leaves out a table that has any."""
    fit = analysis.fit
    table = fit.frequencies().dropna(subset="fitted")
    if table.empty or fit.estimate is None or table["observed"].min() < analysis.threshold:
        return None
    x, top = [str(count) for count in table["count"]], np.sqrt(table["fitted"])
    hanging = Series("Observed", x, list(top), "columns", "hidden", low=list(top - np.sqrt(table["observed"])))
    chart = XYChart(
        key="rootogram",
        title="Observed against fitted counts",
        subtitle="Bars hang from the fitted values, and end at zero where the model fits.",
        series=[hanging, Series("Fitted", x, list(top), "points", "recorded")],
        x=Axis("Times recorded", "category"),
        y=Axis("Square root of people"),
    )
    columns = (
        Column("count", "Times recorded"),
        Column("observed", "Observed", "count"),
        Column("fitted", "Fitted", "number", 1),
        Column("residual", "Residual", "number", 2, "residual"),
    )
    test = goodness_of_fit(fit).get("pearson")
    finding = "There are too few different counts to test the fit."
    if test:
        finding = (
            "The counts depart from the model by more than chance."
            if test.p < 0.05
            else "The model matches the counts as closely as chance allows."
        )
    blocks: list[Block] = [
        chart,
        Table(key="counts", title="Counts and residuals", columns=columns, rows=table.to_dict("records"), detail=True),
    ]
    return Section(key="counts", title="How well it fits", finding=finding, blocks=blocks)


def checks(analysis: Analysis) -> Section:
    fit = analysis.fit
    tests = goodness_of_fit(fit) | analysis.cached("tests", lambda: assumption_tests(fit), "model")
    columns = (
        Column("name", "Test"),
        Column("statistic", "Statistic", "number", 1),
        Column("df", "df", "count", help="df"),
        Column("p", "p", "p", help="p"),
    )
    blocks: list[Block] = [
        Table(
            key="tests",
            title="Tests",
            columns=columns,
            rows=[{"name": TESTS[key], **test._asdict()} for key, test in tests.items()],
        )
    ]
    ratios = ratio_plot(fit.register, fit.level).head(20)
    if len(ratios):
        points = Series(
            "Ratio",
            [str(k) for k in ratios["count"]],
            list(ratios["ratio"]),
            "points",
            low=list(ratios["low"]),
            high=list(ratios["high"]),
        )
        subtitle = "Level if everyone is alike; rising if people differ; low at 1 if there are extra one-timers."
        blocks.append(
            XYChart(
                key="ratios",
                title="Ratio plot",
                subtitle=subtitle,
                series=[points],
                x=Axis("Times recorded", "category"),
                y=Axis("Ratio of neighbouring counts", "log"),
            )
        )
    people = analysis.cached("influence", lambda: influence(fit, most=60), "model").head(10)
    shifts = [Column(name, name, "number", 3) for name in people.columns[5:]]
    who = (
        Column("pattern", "Without one person"),
        Column("count", "Times recorded", "count"),
        Column("estimate", "Estimate", "count"),
        Column("change", "Change", "count", help="influence"),
    )
    blocks.append(
        Table(
            key="influence",
            title="The most influential people",
            columns=(*who, *shifts),
            rows=people.to_dict("records"),
        )
    )
    return Section(
        key="checks",
        private=True,
        title="Further checks",
        finding="A p under 0.05 is a sign that the test has found what it looks for.",
        blocks=blocks,
    )
