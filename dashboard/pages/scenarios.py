"""What changes if…?"""

from dash import ALL, Input, callback, ctx, dcc, html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.content.scenarios import comparison
from dashboard.desk import current_desk
from dashboard.exports.routes import open_compared
from dashboard.exports.ui import menu
from dashboard.ui import controls
from dashboard.ui.navigation import guarded, href, refresh
from dashboard.ui.widgets import attributes
from dashboard.workspace import Saved

FACTS = {"definition": "Who is counted", "place": "Place", "period": "Period", "source": "Source"}


def view(analysis: Analysis, compare: str = "") -> list[Component | None]:
    saved, compared = current_desk().workspace.saved(), open_compared(compare)
    chosen = [item.scenario.id for item in compared.values()]
    lead: Component | None = html.H2("Save scenarios from the top bar, then compare them here.", className="finding")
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
        controls.number(analysis, ("threshold",), "Hide counts under", help="threshold"),
    )
    entries = html.Ul([_entry(analysis, entry, chosen) for entry in saved], className="library")
    return [
        lead,
        ui.card("Saved scenarios", entries) if saved else None,
        ui.card("This scenario, as reports describe it", facts),
    ]


def _entry(analysis: Analysis, entry: Saved, chosen: list[str]) -> Component:
    on = entry.scenario_id in chosen
    after = [key for key in chosen if key != entry.scenario_id] if on else [*chosen, entry.scenario_id]
    link = attributes(data_link=True)
    toggle = html.A(
        "Compared" if on else "Compare",
        href=href("/scenarios", analysis.scenario, compare=",".join(after)),
        className=f"btn btn-sm btn-{'primary' if on else 'outline-primary'}",
        **link,
    )
    remove = dcc.ConfirmDialogProvider(
        html.Button("Remove", className="btn btn-sm btn-quiet"),
        id={"remove": entry.id},
        message=f"Remove “{entry.name}” from this list? Its link will go on working.",
    )
    return html.Li(
        [toggle, html.A(entry.name, href=href("/", s=entry.scenario_id), **link), f"saved {entry.added[:10]}", remove],
        className="chips",
    )


@callback(Input({"remove": ALL}, "submit_n_clicks"), prevent_initial_call=True)
@guarded
def remove_saved(clicks: list[int | None]) -> None:
    if any(clicks) and ctx.triggered_id:
        current_desk().workspace.remove_saved(ctx.triggered_id["remove"])
        refresh()


ui.page(__name__, path="/scenarios", name="Scenarios", icon="collection", order=8, view=view)
