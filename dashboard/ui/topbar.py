"""The bar that always shows the scenario, and lets the user switch, save and pass it on."""

import dash_bootstrap_components as dbc
from dash import Input, State, callback, html
from dash.development.base_component import Component

from dashboard.analysis import Analysis
from dashboard.desk import current_desk
from dashboard.samples import SAMPLES
from dashboard.ui.navigation import SCENARIO, guarded, href, refresh, tell
from dashboard.ui.widgets import attributes, icon
from estimation.notes import DarkfigureError
from estimation.wording import about, counted

MOST_SAVED = 12


def topbar(analysis: Analysis | None) -> Component | None:
    if analysis is None:
        return None
    from dashboard.exports.ui import menu as export_menu

    desk = current_desk()
    private = desk.hosted and analysis.can_edit and analysis.scenario.dataset not in SAMPLES
    actions = [
        _save_menu(analysis) if desk.user.editor else None,
        _action("Share", "people", id="share") if private and not desk.is_shared(analysis.scenario) else None,
        _action("Copy link", "link-45deg", **attributes(data_copy=analysis.scenario.id)),
        export_menu(analysis),
        html.A(
            [icon("easel"), "Present"],
            href=href("/present", analysis.scenario),
            className="btn btn-sm btn-primary",
            **attributes(data_link=True),
        ),
    ]
    scenario = html.Div([_switch_menu(analysis), html.Div(_state(analysis), className="state")], className="scenario")
    return html.Header([scenario, html.Div(actions, className="actions")], className="topbar")


def _state(analysis: Analysis) -> list[Component | str]:
    try:
        fit = analysis.fit
    except DarkfigureError:
        return ["No estimate yet"]
    filters = analysis.scenario.preparation.filters
    estimate = "no estimate" if fit.estimate is None else f"about {about(fit.estimate)}"
    terms = f" with {fit.spec.terms.replace('`', '')}" if fit.spec.terms else ""
    return [
        html.Span(counted(len(filters), "filter"), className="tag", title=", ".join(filters)) if filters else "",
        html.Span(f"Model: {fit.title}{terms}", className="model", title=fit.title + terms),
        html.Strong(estimate),
        html.Span("fragile", className="tag tag-warning") if fit.status == "fragile" else "",
    ]


def _switch_menu(analysis: Analysis) -> Component:
    saved = current_desk().saved()
    name = next((entry.name for entry in saved if entry.scenario_id == analysis.scenario.id), analysis.name)
    groups = {
        "Saved scenarios": [(entry.name, entry.scenario_id) for entry in saved[:MOST_SAVED]],
        "Samples": [(sample.title, sample.scenario.id) for sample in SAMPLES.values()],
    }
    items = []
    for heading, entries in groups.items():
        items += [html.Div(heading, className="menu-heading")] if entries else []
        items += [html.A(title, href=f"?s={key}", **attributes(data_link=True)) for title, key in entries]
    own = html.A(
        [icon("upload"), "Use my own data"], href=href("/data", analysis.scenario), **attributes(data_link=True)
    )
    summary = html.Summary([html.Span(name), icon("chevron-down")], title="Switch scenario")
    return html.Details([summary, html.Div([*items, own], className="menu-items")], className="menu switcher")


def _save_menu(analysis: Analysis) -> Component:
    form = [
        html.Label("Name of this scenario", htmlFor="quick-name", className="field-label"),
        dbc.Input(id="quick-name", value=analysis.name, maxlength=120, autocomplete="off"),
        html.Button("Save scenario", id="quick-save", className="btn btn-sm btn-primary"),
    ]
    summary = html.Summary([icon("bookmark"), "Save"], className="btn btn-sm btn-quiet")
    return html.Details([summary, html.Div(form, className="menu-items menu-form")], className="menu")


def _action(label: str, symbol: str, **props: str) -> Component:
    return html.Button([icon(symbol), label], className="btn btn-sm btn-quiet", **props)  # type: ignore[arg-type]


@callback(
    Input("quick-save", "n_clicks"),
    Input("quick-name", "n_submit"),
    State("quick-name", "value"),
    SCENARIO,
    prevent_initial_call=True,
)
@guarded
def save(clicks: int | None, submits: int | None, name: str | None, scenario_id: str) -> None:
    if clicks or submits:
        desk = current_desk()
        saved = desk.save(desk.open(scenario_id).scenario, name or "")
        tell(f"Saved as “{saved.name}”. You will find it on the Scenarios page.")
        refresh()


@callback(Input("share", "n_clicks"), SCENARIO, prevent_initial_call=True)
@guarded
def share(clicks: int | None, scenario_id: str) -> None:
    if clicks:
        desk = current_desk()
        desk.share(desk.open(scenario_id).scenario)
        tell("Colleagues who sign in can now open this link. They see results, never records or small counts.")
        refresh()
