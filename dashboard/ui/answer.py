"""The one click that makes the model on show the answer, and the one that goes back."""

from dash import html
from dash.development.base_component import Component

from dashboard.analysis import Analysis
from dashboard.ui import controls
from dashboard.ui.widgets import help_mark


def back_button() -> Component:
    return controls.button("Back to the standard answer", {"summary": {"pinned": None}})


def pin_button(analysis: Analysis) -> Component | None:
    """The way back is in the top bar, on every page."""
    if analysis.scenario.summary.pinned or analysis.fit.estimate is None:
        return None
    button = controls.button("Make this model the answer", {"summary": {"pinned": True}})
    return html.Div([button, help_mark("answer")], className="field field-switch")
