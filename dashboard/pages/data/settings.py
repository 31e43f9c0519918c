"""The choices on how a table is read. All are part of the scenario; the stored data is never changed."""

from dash import html
from dash.development.base_component import Component

from dashboard import ui
from dashboard.analysis import Analysis
from dashboard.sections.reading import SHAPES
from dashboard.ui import controls
from estimation import InputError
from estimation.registers import Register, Roles
from estimation.registers.columns import is_text
from estimation.registers.roles import ROLE_WORDS

SHOWN = {
    "people": ("count", "weight", "exposure"),
    "frequencies": ("count", "weight", "exposure"),
    "wide": (),
    "events": ("id", "date"),
}
SHAPING = ("filters", "merges", "bands", "references")
MOST_LEVELS = 60


def roles(analysis: Analysis, current: Roles, *actions: Component) -> Component:
    names = {name: name for name in analysis.table.frame}
    shapes = {None: "detect"} | SHAPES
    selects = [
        controls.select(
            analysis,
            ("roles", role),
            ROLE_WORDS[role].capitalize(),
            {"": "none", **names},
            value=getattr(current, role) or "",
        )
        for role in SHOWN.get(str(current.shape), ROLE_WORDS)
    ]
    return ui.panel(
        controls.select(analysis, ("roles", "shape"), "Shape", shapes, value=current.shape), *selects, *actions
    )


def reading(analysis: Analysis) -> Component:
    def choice(setting: str, label: str, options: controls.Options) -> Component:
        return controls.choice(analysis, ("preparation", setting), label, options)

    choices = [
        choice("missing", "People with a missing level", {"level": "A level of their own", "drop": "Left out"}),
        choice("decimal", "Decimal mark", {None: "Detect", ".": "Point", ",": "Comma"}),
        choice("day_first", "Dates", {None: "Detect", True: "Day first", False: "Month first"}),
    ]
    if analysis.register.roles.date:
        choices.append(choice("duplicates", "Identical rows", {"keep": "Count each", "drop": "Count once"}))
        choices.append(choice("same_day", "Records on the same day", {"keep": "Count each", "once": "Count once"}))
    return ui.fold("Missing values, numbers and dates", ui.panel(*choices))


def unshaped(analysis: Analysis) -> Register:
    return analysis.patched({"preparation": dict.fromkeys(SHAPING)}).register


def columns(analysis: Analysis) -> Component | None:
    plain = unshaped(analysis).covariates
    panels = []
    for name, column in plain.items():
        if is_text(column) and len(column.cat.categories) <= MOST_LEVELS:
            fields = _levels(analysis, name, list(column.cat.categories))
        elif column.dtype.kind == "f":
            fields = [
                controls.number(analysis, ("preparation", "filters", name, end), label)
                for end, label in (("low", "Keep from"), ("high", "Keep up to"))
            ]
            fields.append(controls.numbers(analysis, ("preparation", "bands", name), "Bands, cut at", "18, 30, 50"))
        elif column.dtype.kind == "M":
            fields = [
                controls.date(analysis, ("preparation", "filters", name, end), label)
                for end, label in (("low", "Keep from"), ("high", "Keep up to"))
            ]
        else:
            continue
        reset = {"preparation": {setting: {name: None} for setting in SHAPING}}
        panels.append(html.Div([html.H3(name, className="h6"), ui.panel(*fields, controls.button("Reset", reset))]))
    return ui.fold("Filter, merge and band", *panels) if panels else None


def _levels(analysis: Analysis, name: str, levels: list[str]) -> list[Component]:
    preparation = analysis.scenario.preparation
    rule = preparation.filters.get(name)
    kept = list(rule.levels) if rule and rule.levels is not None else levels
    chips = []
    for level in levels:
        after = [other for other in levels if (other in kept) != (other == level)]
        patch = {"preparation": {"filters": {name: None if after == levels else {"levels": after}}}}
        chips.append(controls.chip(level, patch, level in kept, disabled=not after))
    try:
        now = {level: level for level in analysis.register.levels(name).cat.categories}
    except InputError:
        now = {level: level for level in levels}
    renames = [
        controls.text(
            analysis,
            ("preparation", "merges", name, level),
            f"Rename {level}",
            help="Levels that get the same name are merged.",
        )
        for level in levels
    ]
    reference = controls.select(
        analysis, ("preparation", "references", name), "Reference level", now, value=next(iter(now))
    )
    return [controls.group("Keep", *chips), reference, html.Details([html.Summary("Merge levels"), ui.panel(*renames)])]
