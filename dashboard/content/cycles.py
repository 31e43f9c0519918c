"""When are people recorded?"""

from datetime import date, timedelta
from typing import Any

from dashboard.analysis import Analysis
from dashboard.content.blocks import Axis, Block, Column, Section, Series, Table, XYChart
from estimation.events.cycles import cycles, recorded_events
from estimation.events.time_terms import WEEKDAYS, period_name
from estimation.wording import listed


def peak_words(period: float, peak: float, start: date) -> str:
    day = start + timedelta(round(peak))
    if period_name(period) == "yearly":
        return f"in {('early ', 'mid-', 'late ')[min(2, (day.day - 1) // 10)]}{day:%B}"
    return f"on {WEEKDAYS[day.weekday()]}" if period == 7 else f"on {day} and every {period:g} days"


def timing(analysis: Analysis) -> Section | None:
    fit = analysis.fit
    if fit.register.log is None or fit.register.log.start is None:
        return None
    start = fit.register.log.start
    weeks, days = analysis.cached(
        "timing", lambda: [recorded_events(fit, by) for by in ("week", "weekday")], "model", "level"
    )
    rows = [
        row | {"name": period_name(row["period"]), "words": peak_words(row["period"], row["peak"], start)}
        for row in cycles(fit).to_dict("records")
    ]
    clear = [
        f"the {row['name']} cycle peaks {row['words']}" for row in rows if row["amplitude"] > 2.45 * row["amplitude_se"]
    ]
    finding = (
        f"In the records, {listed(clear)}."
        if clear
        else "No fitted cycle stands out from chance."
        if rows
        else f"Most records fall on a {WEEKDAYS[days['observed'].idxmax()]}. Add a cycle to test the pattern."
    )

    def series(table: Any, x: list[Any], mark: Any) -> list[Series]:
        observed = Series(
            "Observed", x, [n if n >= analysis.threshold else None for n in table["observed"]], mark, "hidden"
        )
        return (
            [
                observed,
                Series("Fitted", x, list(table["fitted"]), "line", "recorded", list(table["low"]), list(table["high"])),
            ]
            if "fitted" in table
            else [observed]
        )

    columns = (
        Column("name", "Cycle"),
        Column("words", "Peaks"),
        Column("amplitude", "Amplitude", "number", 3, "How far the log of the rate swings either side of its mean."),
        Column("amplitude_se", "SE", "number", 3, "se"),
        Column("peak_se", "SE of the peak, days", "number", 1),
    )
    caption = "Cycles that everyone shares say when people are recorded, not how many there are: they leave the estimate unchanged."
    blocks: list[Block] = [
        XYChart(
            key="season",
            title="Records in each week",
            series=series(weeks, list(weeks["start"].dt.date), "points"),
            x=Axis(kind="date"),
            y=Axis("Records"),
        ),
        XYChart(
            key="week",
            title="Records by day of the week",
            series=series(days, list(WEEKDAYS[: len(days)]), "columns"),
            x=Axis(kind="category"),
            y=Axis("Records"),
        ),
        *[Table(key="cycles", title="Fitted cycles", columns=columns, rows=rows, caption=caption)] * bool(rows),
    ]
    return Section(key="timing", title="When people are recorded", finding=finding, blocks=blocks)
