"""What did I upload, and how was it read?"""

from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.content.reading import preview, reading
from dashboard.pages.data import settings, sources
from estimation import InputError


def view(analysis: Analysis) -> list[Component | None]:
    top: list[Component | None]
    try:
        register = analysis.register
    except InputError as error:
        top = [
            ui.problem(str(error), error.remedies),
            sources.drop_zone(),
            settings.roles(analysis, analysis.scenario.roles),
        ]
    else:
        lead = ui.section(
            reading(analysis), analysis, sources.drop_zone(), settings.roles(analysis, register.roles), lead=True
        )
        top = [
            lead,
            settings.columns(analysis),
            settings.reading(analysis),
            sources.spells(analysis) if register.roles.date else None,
        ]
    return [
        *top,
        ui.block(preview(analysis), analysis),
        sources.typed_table(),
        sources.sheet_choice(),
        sources.library(),
    ]


ui.page(__name__, path="/data", name="Data", icon="table", order=2, view=view)
