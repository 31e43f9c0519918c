"""The presentation: every slide is drawn at once, and assets/present.js shows one at a time."""

from dash import html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.access.compared import open_compared
from dashboard.analysis import Analysis
from dashboard.sections import report
from dashboard.sections.blocks import Chart, Notes, Table
from dashboard.sections.slides import Slide, slides
from dashboard.ui import menus
from dashboard.ui.answer import revision_note
from dashboard.ui.charts import graph
from dashboard.ui.navigation import href
from dashboard.ui.widgets import TableView, attributes, icon

CHART_SCALE = 1.35


def view(analysis: Analysis, compare: str = "") -> list[Component]:
    content = report.build(analysis, open_compared(compare))
    cover = html.Section(
        [html.H1(content.title), html.P(content.subtitle), revision_note(analysis), html.Footer(content.source)],
        className="slide slide-cover",
    )
    pages = [_slide(slide, analysis, content.source) for slide in slides(content.sections)]
    leave = href("/scenarios" if compare else "/", analysis.scenario, **({"compare": compare} if compare else {}))
    return [html.Div([cover, *pages, _bar(content, leave)], id="deck", className="deck")]


def _slide(slide: Slide, analysis: Analysis, source: str) -> Component:
    section, block = slide.section, slide.block
    body: list[Component | None] = []
    if isinstance(block, Chart):
        body = [html.H3(block.title), html.P(block.subtitle), graph(block, scale=CHART_SCALE, fill=True)]
    elif isinstance(block, Table):
        body = [html.H3(block.title), TableView(block), html.P(block.caption)]
    elif isinstance(block, Notes):
        body = [html.Ul([html.Li(note.message) for note in block.notes])]
    elif block:
        body = [ui.block(block, analysis)]
    finding = html.H2(section.finding, className="long" if len(section.finding) > 125 else "")
    parts = [html.Div(section.title, className="slide-topic"), finding, html.Div(body, className="slide-body")]
    return html.Section([*parts, html.Footer(source)], className="slide", **attributes(data_topic=section.key))


def _bar(content: report.Report, leave: str) -> Component:
    topics = [
        html.Button([icon("check2"), section.title], className="dropdown-item", **attributes(data_choose=section.key))
        for section in content.sections
    ]
    return html.Nav(
        [
            _button("Previous slide", "chevron-left", "previous"),
            html.Span(id="slide-number", role="status"),
            _button("Next slide", "chevron-right", "next"),
            menus.menu("Slides", *topics, direction="up"),
            _button("Full screen", "arrows-fullscreen", "screen"),
            html.A("Close", href=leave, id="leave", className="btn btn-sm btn-quiet", **attributes(data_link=True)),
        ],
        className="deck-bar",
    )


def _button(label: str, symbol: str, action: str) -> Component:
    marks = attributes(data_deck=action, aria_label=label)
    return html.Button(icon(symbol), title=label, className="btn btn-sm btn-quiet", **marks)


ui.page(__name__, path="/present", name="Present", view=view, framed=False)
