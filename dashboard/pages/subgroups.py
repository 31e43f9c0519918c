"""Who is missed?"""

from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.sections.subgroups import chosen, subgroups
from dashboard.ui.controls import chip, group


def view(analysis: Analysis) -> list[Component | None]:
    by, names = chosen(analysis), analysis.register.groupings
    if not by:
        return [
            ui.empty(
                "There are no groups in this data",
                "Subgroups need a column such as sex or region. A number can be put in bands on the Data page.",
            )
        ]
    first = group("Group by", *(chip(name, {"by": [name]}, name == by[0]) for name in names))
    pairs = [
        chip(name, {"by": [by[0]] if name in by else [by[0], name]}, name in by) for name in names if name != by[0]
    ]
    return [
        ui.section(
            subgroups(analysis) or ui.withheld("Who is missed", analysis),
            analysis,
            ui.panel(first, group("And also by", *pairs) if pairs else None),
            lead=True,
        )
    ]


ui.page(__name__, path="/subgroups", name="Subgroups", icon="people", order=4, view=view)
