"""What changes if…?"""

from dash import dcc, html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.access.compared import open_compared
from dashboard.analysis import Analysis
from dashboard.pages.scenarios import saved, supposing, transfer
from dashboard.sections.scenarios import comparison, split
from dashboard.ui import controls
from dashboard.ui.export_menu import menu
from dashboard.ui.navigation import href

FURTHER_DOWN = {"more-recording": "More or less recording", "outside": "Outside figures", "saved": "Saved scenarios"}
FACTS = {"definition": "Who is counted", "place": "Place", "period": "Period", "source": "Source"}


def view(analysis: Analysis, compare: str = "") -> list[Component | None]:
    compared = open_compared(compare)
    lead = None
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
    chosen = [item.scenario.id for item in compared.values()]
    if lead:
        return [lead, saved.listing(analysis, chosen)]
    contents = [html.A(label, href=f"#section-{key}") for key, label in FURTHER_DOWN.items()]
    return [
        *supposing.sections(analysis, html.Div(contents, className="contents")),
        supposing.outside_figures(analysis),
        saved.listing(analysis, chosen),
        ui.section(split(analysis), analysis),
        ui.card("This scenario", facts),
        *transfer.folds(analysis),
    ]


ui.page(__name__, path="/scenarios", name="Scenarios", icon="collection", order=8, view=view)
