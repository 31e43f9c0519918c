"""When are people recorded?"""

from dash import dcc
from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.content.cycles import timing
from dashboard.samples import EVENT_LOG
from dashboard.ui.terms import term_chips

TERMS = {
    "cycle(7)": "Weekly cycle",
    "weekday()": "Each weekday apart",
    "cycle(365.25)": "Yearly cycle",
    "trend()": "Trend",
}


def view(analysis: Analysis) -> list[Component | None]:
    log = analysis.register.log
    if log is None or log.start is None:
        sample = dcc.Link(
            "Open the simulated sample",
            href=ui.navigation.href("/cycles", EVENT_LOG.scenario),
            className="btn btn-sm btn-primary",
        )
        return [
            ui.empty(
                "Cycles need dates",
                "Use a file with one row for each record, a column for the person and a column for the date.",
                sample,
                symbol="calendar-week",
            )
        ]
    choices = ui.panel(
        term_chips(analysis, "Patterns in time", TERMS, model="events"),
        ui.controls.date(analysis, ("preparation", "start"), "From", default=str(log.start)),
        ui.controls.date(analysis, ("preparation", "end"), "To", default=str(log.end)),
    )
    return [ui.section(timing(analysis), analysis, choices, lead=True)]


ui.page(__name__, path="/cycles", name="Cycles", icon="calendar-week", order=5, view=view)
