"""The home page: how many are there?"""

from dash import html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.sections import summary
from dashboard.ui import controls
from estimation import InputError


def view(analysis: Analysis) -> list[Component | None]:
    picture, caveats = summary.recorded_and_hidden(analysis), summary.caveats(analysis)
    lead = ui.section(summary.headline(analysis), analysis, lead=True)
    if picture is None or caveats is None:
        return [lead]
    beside = [
        ui.block(picture.blocks[0], analysis, picture.key),
        ui.card(caveats.title, ui.block(caveats.blocks[0], analysis)),
    ]
    details = (summary.models_behind, summary.least_visible, summary.assumptions)
    return [
        lead,
        _settings(analysis),
        html.Div(beside, className="columns"),
        _own_model(analysis),
        *(ui.section(part(analysis), analysis) for part in details),
    ]


def _own_model(analysis: Analysis) -> Component | None:
    try:
        words = summary.own_model(analysis).finding
    except InputError:
        return None
    return html.P(f"{words} The top bar and the other pages follow the chosen model.", className="caption mt-0 mb-4")


def _settings(analysis: Analysis) -> Component:
    return ui.panel(
        controls.choice(
            analysis,
            ("summary", "repeats_blocked"),
            "Can being recorded stop someone from being recorded again?",
            {"yes": "Yes", "no": "No", "unsure": "Unsure"},
            help=(
                "For instance through jail, expulsion or a lost licence. If so, the many people seen once "
                "are not all a sign of many more unseen."
            ),
        ),
        controls.number(
            analysis,
            ("summary", "reference_population"),
            "Reference population",
            placeholder="For rates per 100,000",
            help="The number of inhabitants, or of any wider group, to express the figures as rates.",
        ),
        controls.toggle(
            analysis,
            ("summary", "pinned"),
            "Pin my own model",
            help="Take the central estimate from the model chosen on the Models page.",
        ),
    )


ui.page(__name__, path="/", name="Summary", icon="house", order=1, view=view)
