"""The model of Husken, Cruyff and van der Heijden (2017) on a simulated register. Their Table 1 is typed here in part."""

import calendar
from datetime import date, timedelta

import numpy as np

import estimation
from benchmarks.validation.markdown import number, page, paragraph, table, with_interval
from estimation.simulation import registers as simulated

RECORDED, SIZE = 56575, (211155, 206460, 215848)
FEMALE, FEMALE_SE = 0.63, 0.03
PEAK = "Monday to Wednesday, by age"
TERMS = "sex + age_contrasts(birth_date, 18, 30, 40, 50) * cycle(7) + cycle(366) * trend()"
START, POPULATION = date(2004, 1, 1), 211_000


def section() -> str:
    log = estimation.simulate_register(POPULATION)
    register = estimation.read(log, start=str(START), end="2006-12-31", references={"sex": "Male"})
    result = estimation.fit(register, "events", terms=TERMS)
    terms, cycles = result.coefficients.set_index("term"), estimation.cycles(result).set_index("period")
    female, trend = (terms.loc[name, ["estimate", "se"]] for name in ("sex[Female]", "trend()"))
    week, year = (cycles.loc[period, ["amplitude", "amplitude_se"]] for period in (7, 366))
    size = with_interval(result.estimate or np.nan, *result.intervals["normal"])
    rows = [
        ["People recorded", "", number(result.observed), number(RECORDED)],
        ["Size, with normal 95% interval", number(POPULATION), size, with_interval(*SIZE)],
        ["Female", number(simulated.FEMALE_EFFECT, 2), _with_error(*female), f"{FEMALE} ± {FEMALE_SE}"],
        ["Peak of the week", _weekday(simulated.WEEK[1]), _weekday(cycles["peak"][7]), PEAK],
        ["Weekly amplitude", number(simulated.WEEK[0], 2), _with_error(*week), ""],
        ["Yearly amplitude", number(simulated.SEASON[0], 2), _with_error(*year), ""],
        ["Trend a year", number(simulated.TREND, 2), _with_error(*trend), ""],
    ]
    return page(
        "## Husken et al. (2017), simulated",
        paragraph(
            f"""Husken, Cruyff and van der Heijden, *Proceedings of the 32nd International Workshop on Statistical
            Modelling*: recurrent events in Dutch police reports of domestic violence. We do not have those
            records, so **their Table 1 is not reproduced**. We fit their model of {result.parameters} coefficients to a
            register that was simulated to resemble theirs. Likeness to the paper is therefore built in; the test is
            whether the fit finds the simulation's truth. ± gives a standard error."""
        ),
        table(["Figure", "Truth of the simulation", "Here, simulated", "Paper, real data"], rows),
    )


def _with_error(value: float, se: float) -> str:
    return f"{number(value, 3)} ± {number(se, 3)}"


def _weekday(days_after_start: float) -> str:
    return calendar.day_name[(START + timedelta(round(days_after_start))).weekday()]
