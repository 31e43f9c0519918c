"""When are people recorded?"""

from datetime import date, timedelta
from typing import Any

import numpy as np

from dashboard.analysis import Analysis
from dashboard.sections.blocks import Axis, Block, Column, HeatMap, Marker, Section, Series, Table, XYChart
from dashboard.sections.disclosure import withheld
from dashboard.sections.formats import level_name
from dashboard.sections.models import TEST
from estimation import cycle_tests, cycles, periodogram, recorded_events
from estimation.events.time_terms import WEEKDAYS, period_name
from estimation.inference.significance import SIGNIFICANCE
from estimation.terms import Factor, Term, parse_terms
from estimation.timing.findings import seen_twice, stands_out, strongest_periods, without_harmonics
from estimation.wording import listed

MOST_GROUPS = 8


def peak_words(period: float, peak: float, start: date) -> str:
    day = start + timedelta(round(peak))
    if period_name(period) == "yearly":
        return f"in {('early ', 'mid-', 'late ')[min(2, (day.day - 1) // 10)]}{day:%B}"
    return f"on {WEEKDAYS[day.weekday()]}" if period == 7 else f"on {day} and every {period:g} days"


def about_days(period: float) -> str:
    return f"{round(period, 1 if period < 20 else 0):g}"


def splitters(analysis: Analysis) -> list[str]:
    """What the week can be split by: the model's age bands, and columns with a few groups."""
    register = analysis.fit.register
    ages = [
        str(f) for term in parse_terms(analysis.fit.spec.terms) for f in term.factors if f.function.startswith("age_")
    ]
    return [
        *dict.fromkeys(ages),
        *(name for name in register.groupings if register.column(name).nunique() <= MOST_GROUPS),
    ]


def splitter(analysis: Analysis) -> str | None:
    return next((name for name in analysis.scenario.by if name in splitters(analysis)), None)


def name_of(split: str) -> str:
    return "age band" if split.startswith(("age_bands(", "age_contrasts(")) else split


def timing(analysis: Analysis) -> Section | None:
    if not (start := _start(analysis)):
        return None
    weeks = _events(analysis, "week")
    rows = [
        row
        | {
            "name": period_name(row["period"]),
            "words": peak_words(row["period"], row["peak"], start),
            "margin": row["peak_high"] - row["peak"],
        }
        for row in cycles(analysis.fit).to_dict("records")
    ]
    clear = [_claim(analysis, row) for row in rows if stands_out(row["amplitude"], row["amplitude_se"])]
    if clear:
        finding = f"In the records, {listed(clear)}."
    elif rows:
        finding = "No fitted cycle stands out from chance."
    else:
        finding = _repeats(analysis)
    x = list(weeks["start"].dt.date)
    series = [
        Series(
            "Observed",
            x,
            list(weeks["observed"].mask(withheld(weeks["observed"], analysis.threshold))),
            "points",
            "hidden",
        )
    ]
    if "fitted" in weeks and weeks["fitted"].min() >= analysis.threshold:
        series.append(
            Series("Fitted", x, list(weeks["fitted"]), "line", "recorded", list(weeks["low"]), list(weeks["high"]))
        )
    subtitle = f"The band is a {level_name(analysis.scenario.level)} interval" if len(series) > 1 else ""
    blocks: list[Block] = [
        XYChart(
            key="season",
            title="Records in each week",
            subtitle=subtitle,
            series=series,
            x=Axis(kind="date"),
            y=Axis("Records"),
        )
    ]
    if rows:
        columns = (
            Column("name", "Cycle"),
            Column("words", "Peaks"),
            Column("margin", "Give or take, days", "number", 1),
            Column(
                "amplitude",
                "Amplitude",
                "number",
                3,
                "How far the log of the rate swings either side of its mean: 0.1 is about 10%.",
            ),
            Column("amplitude_low", "Low", "number", 3),
            Column("amplitude_high", "High", "number", 3),
        )
        caption = "With only fixed covariates, cycles that everyone shares leave the estimate unchanged: they say when people are recorded, not how many there are."
        blocks.append(Table(key="cycles", title="Fitted cycles", columns=columns, rows=rows, caption=caption))
    return Section(key="timing", title="When people are recorded", finding=finding, blocks=blocks)


def week(analysis: Analysis) -> Section | None:
    if not _start(analysis):
        return None
    by = splitter(analysis)
    days = _events(analysis, "weekday", by)
    few = by in analysis.register.groupings and analysis.singles_out(Term((Factor(column=by),)))
    if few or days["observed"].between(1, analysis.threshold - 1).any():
        return None
    series = []
    for tone, (level, own) in enumerate(days[days["share"].notna()].groupby("level", sort=False)):
        x, total = [WEEKDAYS[day] for day in own["time"]], own["observed"].sum()
        series.append(Series(level, x, list(own["share"]), "points" if "fitted" in own else "line", tone))
        if "fitted" in own:
            fitted, low, high = (list(own[key] / total) for key in ("fitted", "low", "high"))
            series.append(Series("", x, fitted, "line", tone, low, high))
    subtitle = "Dots are observed; lines and bands are fitted" if "fitted" in days else "Observed"
    chart = XYChart(
        key="week",
        title="Share of records on each day",
        subtitle=subtitle,
        series=series,
        x=Axis(kind="category"),
        y=Axis("Share of records", "percent"),
    )
    return Section(key="week", title="The week", finding=f"The busiest day is {_busiest(days)}.", blocks=[chart])


def patterns(analysis: Analysis) -> Section | None:
    if not _start(analysis):
        return None
    days = _events(analysis, "day")
    # Days are withheld by the weeks of the weekly chart, whose totals are published. Those may start on any day.
    weeks = np.pad(days["observed"], (0, -len(days) % 7)).reshape(-1, 7)
    days = days.assign(observed=days["observed"].mask(withheld(weeks, analysis.threshold).ravel()[: len(days)]))
    monday = days["start"].to_numpy().astype("datetime64[D]") - days["start"].dt.day_of_week.to_numpy()
    grid = days.assign(monday=monday, day=days["start"].dt.day_of_week).pivot(
        index="day", columns="monday", values="observed"
    )
    calendar = HeatMap(
        key="calendar",
        title="Records on each day",
        subtitle="Blank days are withheld, or outside the period" if analysis.threshold > 1 else "",
        rows=[WEEKDAYS[day][:3] for day in grid.index],
        columns=[f"{day:%d %b %y}" for day in grid.columns],
        values=grid.to_numpy().tolist(),
        unit="Records",
    )
    power, peaks = _periods(analysis)
    spectrum = XYChart(
        key="periods",
        title="Which periods repeat",
        subtitle="A spike is a cycle. One at a half or a third of another is its harmonic.",
        series=[Series("Strength", list(power["period"]), list(power["power"]))],
        x=Axis("Period in days", "log"),
        y=Axis("Strength"),
        markers=[Marker(period, f"{about_days(period)} days") for period in peaks],
    )
    return Section(key="patterns", title="Patterns", finding=_repeats(analysis), blocks=[calendar, spectrum])


def tests(analysis: Analysis) -> Section:
    found = analysis.cached("cycle-tests", lambda: cycle_tests(analysis.fit), "model")
    rows: list[dict[str, Any]] = [
        {"name": period_name(period), "lr": test.statistic, "df": test.df, "p": test.p}
        for period, test in found.items()
    ]
    real = [row["name"] for row in rows if row["p"] < SIGNIFICANCE]
    if real:
        finding = f"More than chance: the {listed(real)} {'cycles' if len(real) > 1 else 'cycle'}."
    elif rows:
        finding = "No cycle is more than chance."
    else:
        finding = "Add a cycle to test it."
    table = Table(key="tests", title="Likelihood-ratio tests", columns=(Column("name", "Cycle"), *TEST), rows=rows)
    return Section(key="tests", title="Tests", finding=finding, blocks=[table] if rows else [])


def _claim(analysis: Analysis, cycle: dict[str, Any]) -> str:
    """A fitted wave's peak, unless the records themselves say otherwise or are too short to say."""
    if analysis.register.log and not seen_twice(cycle["period"], analysis.register.log.days):
        return f"the {cycle['name']} cycle is seen less than twice, so its peak may be a one-off"
    if cycle["period"] == 7 and not cycle["words"].endswith(busiest := _busiest(_events(analysis, "weekday"))):
        return f"the busiest day is {busiest} (a smooth weekly wave would peak {cycle['words']})"
    return f"the {cycle['name']} cycle peaks {cycle['words']}"


def _busiest(days: Any) -> str:
    return WEEKDAYS[days.groupby("time")["observed"].sum().idxmax()]


def _periods(analysis: Analysis) -> tuple[Any, list[float]]:
    """The periodogram and its three strongest peaks."""
    power = analysis.cached("periodogram", lambda: periodogram(analysis.register))
    return power, strongest_periods(power)


def _repeats(analysis: Analysis) -> str:
    own = without_harmonics(_periods(analysis)[1])
    return (
        f"The records repeat every {listed(map(about_days, sorted(own)))} days."
        if own
        else "No period stands out from chance."
    )


def _start(analysis: Analysis) -> date | None:
    return analysis.register.log.start if analysis.register.log else None


def _events(analysis: Analysis, by: Any, split: str | None = None) -> Any:
    return analysis.cached(("events", by, split), lambda: recorded_events(analysis.fit, by, split), "model", "level")
