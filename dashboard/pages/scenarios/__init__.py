"""What changes if…?"""

from dash import dcc, html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.access.compared import open_compared
from dashboard.access.gateway import current_gateway
from dashboard.analysis import Analysis
from dashboard.pages.scenarios import saved, transfer
from dashboard.sections.scenarios import comparison, split
from dashboard.ui import controls
from dashboard.ui.export_menu import menu
from dashboard.ui.navigation import href

FACTS = {"definition": "Who is counted", "place": "Place", "period": "Period", "source": "Source"}


def view(analysis: Analysis, compare: str = "") -> list[Component | None]:
    compared, register = open_compared(compare), analysis.register
    gateway, advice = current_gateway(), "Describe this scenario, or estimate each region or year on its own."
    if gateway.user.editor:
        advice = (
            "Choose saved scenarios to compare."
            if len(gateway.saved()) > 1
            else "Save scenarios from the top bar, then compare them here."
        )
    lead: Component | None = html.H2(advice, className="finding")
    if compared:
        present = dcc.Link(
            "Present the comparison",
            href=href("/present", analysis.scenario, compare=compare),
            className="btn btn-sm btn-primary",
        )
        lead = ui.section(
            comparison(compared),
            analysis,
            ui.panel(present, menu(analysis, compare=compare)),
            lead=True,
            compare=compare,
        )
    facts = ui.panel(
        *(controls.text(analysis, ("description", key), label) for key, label in FACTS.items()),
    )
    parts = {name: name for name in register.groupings} | (
        {register.roles.date: "Calendar year"} if register.roles.date else {}
    )
    splitting = (
        ui.panel(controls.choice(analysis, ("split",), "Estimate separately for each", {None: "No split"} | parts))
        if parts
        else None
    )
    return [
        lead,
        saved.listing(analysis, [item.scenario.id for item in compared.values()]),
        ui.card("This scenario", facts, splitting),
        ui.section(
            split(analysis)
            or (ui.withheld("Separate estimates", analysis) if analysis.scenario.split in parts else None),
            analysis,
        ),
        *transfer.folds(analysis),
    ]


ui.page(__name__, path="/scenarios", name="Scenarios", icon="collection", order=8, view=view)
