"""The sliders, and the boxes for outside figures."""

from collections.abc import Callable, Iterable
from typing import get_args

from dash import html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.scenario import Scenario
from dashboard.sections import outside, what_if
from dashboard.sections.formats import percent
from dashboard.ui import controls
from estimation.supposing.linking import most_unlinked

SHARES = [step / 100 for step in range(41)]
VARIATIONS = [step / 10 for step in range(31)]
PLACES = get_args(get_args(Scenario.model_fields["outside"].annotation)[0])
ENDS = {"value": "People", "low": "Low (optional)", "high": "High (optional)"}


def sliders(analysis: Analysis) -> Component:
    settings, sizes, recording = analysis.scenario.what_if, what_if.sizes(analysis), what_if.recording(analysis)
    about_size, about_recording = what_if.supposition(analysis), settings.effort != 1
    finding = recording.finding
    if sizes and about_size:
        finding = sizes.finding
    elif sizes and not about_recording:
        finding = f"{sizes.finding} {finding}"
    shown = [section for section in (sizes, recording) if section]
    charts = [ui.block(section.blocks[0], analysis, section.key) for section in shown]
    tables = [ui.block(section.blocks[1], analysis, section.key) for section in shown]
    reset = controls.button("Reset", {"what_if": None}) if about_size or about_recording else None
    panel = ui.card(
        "What if…",
        html.Div([*_assumptions(analysis), _effort(analysis)], className="sliders"),
        tools=[html.Span("The answer itself stays as it is. Save to keep a what-if.", className="aside"), reset],
    )
    heading = html.H2(finding, className="finding steady")
    return html.Section(
        [heading, panel, html.Div(charts, className="columns"), html.Div(tables, className="columns loose")],
        id="section-what-if",
        className="topic",
    )


def outside_figures(analysis: Analysis) -> Component:
    given, section = outside.entered(analysis), outside.outside_figures(analysis)
    spare = [place for place in PLACES if place not in given][:1]
    rows = [
        ui.panel(
            controls.text(analysis, ("outside", place, "source"), "Source of the figure"),
            *(controls.number(analysis, ("outside", place, key), label) for key, label in ENDS.items()),
            controls.button("Remove", {"outside": {place: None}}) if place in given else None,
        )
        for place in sorted([*given, *spare])
    ]
    finding = (
        section.finding
        if section
        else "Enter a figure from a survey or an earlier report, to see it beside the answer."
    )
    return html.Section(
        [
            html.H2("Outside figures", className="section-title"),
            html.P(finding, className="section-finding"),
            html.Div([*rows, ui.block(outside.faults(analysis), analysis)]),
            ui.block(section.blocks[0], analysis, section.key) if section else None,
        ],
        id="section-outside",
        className="topic",
    )


def _effort(analysis: Analysis) -> Component:
    def words(effort: float) -> str:
        return "As it is" if effort == 1 else what_if.effort_words(effort)

    effort = analysis.scenario.what_if.effort
    return _slider("effort", "The amount of recording", what_if.EFFORTS, effort, words, ("A tenth", "Double"))


def _assumptions(analysis: Analysis) -> list[Component]:
    """Only those that the counts leave room for."""
    if analysis.answer.central is None:
        return []
    settings, register, found = analysis.scenario.what_if, analysis.register, []
    most = analysis.cached("most-unlinked", lambda: most_unlinked(register))
    shares = [share for share in SHARES if share < most]
    if shares[1:] or settings.unlinked:
        ends = ("None", percent(max([*shares, settings.unlinked])))
        found.append(
            _slider("unlinked", "Repeat records taken for new people", [0, *shares], settings.unlinked, _share, ends)
        )
    if (assumed := what_if.assumed(analysis)) is not None:
        stops: list[tuple[float | None, str]] = [
            (step, f"By {percent(step)} of the average" if step else "Not at all")
            for step in sorted({*VARIATIONS, settings.variation or 0})
        ]
        own = f"As assumed: by {percent(assumed)}" if assumed else "As assumed: under Chao's bound"
        stops.insert(sum((step or 0) < assumed for step, _ in stops), (None, own))
        place = [step for step, _ in stops].index(settings.variation)
        label, ends = "How much people differ in being recorded", ("All alike: Chao's bound", "Very unalike")
        found.append(controls.slider(("what_if", "variation"), label, stops, place, ends))
    return found


def _share(share: float) -> str:
    return f"{percent(share)} not linked" if share else "None"


def _slider(
    name: str, label: str, values: Iterable[float], value: float, words: Callable[[float], str], ends: tuple[str, str]
) -> Component:
    """A value from a scenario file may lie between the stops, and becomes one."""
    steps = sorted({*values, value})
    return controls.slider(("what_if", name), label, [(step, words(step)) for step in steps], steps.index(value), ends)
