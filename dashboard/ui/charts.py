"""Charts as Plotly figures. They are plain dicts: plotly.py's checks would cost more than the fit."""

import html as markup
import itertools
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from dash.development.base_component import Component

from dashboard.sections.blocks import Axis, BarChart, Chart, ForestChart, HeatMap, Marker, Series, XYChart
from dashboard.sections.style import FONT, GRID, HEAT, INK, SOFT_INK, colour
from dashboard.ui.widgets import ChartView

Json = dict[str, Any]
Drawing = tuple[list[Json], Json]
"""Traces, and the layout they need."""

CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "responsive": True, "showTips": False}
LABEL_WIDTH, WIDE_LABEL = 38, 48
"""In characters. The wide one is for a slide, and for a narrow screen, where a label has the whole line."""
MANY_PLACES = 13
MILLION = 1e6


def graph(chart: Chart, *, scale: float = 1, fill: bool = False) -> Component:
    """`scale` enlarges type and marks. With `fill` the chart takes the height of its parent."""
    height = "100%" if fill else f"{_height(chart) * scale:.0f}px"
    label = f"Chart: {chart.title}. {chart.subtitle}"
    return ChartView(figure=figure(chart, scale), config=CONFIG, height=height, words=_row_words(chart), label=label)


def figure(chart: Chart, scale: float = 1) -> Json:
    draw: Any = {BarChart: _bars, ForestChart: _forest, XYChart: _xy, HeatMap: _heat}[type(chart)]
    traces, layout = draw(chart, scale)
    font = {"family": FONT, "size": 14 * scale, "color": INK}
    base = {
        "font": font,
        "margin": {"l": 4, "r": 12, "t": 24 * scale, "b": 4},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "showlegend": sum(trace.get("showlegend", False) for trace in traces) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"bgcolor": "white", "bordercolor": GRID, "font": font, "namelength": -1},
        "hovermode": "closest",
        "dragmode": False,
    }
    for name in ("xaxis", "yaxis"):
        if title := layout[name].get("title"):
            title["font"]["size"] = font["size"]
    return {"data": traces, "layout": base | layout}


def _bars(chart: BarChart, scale: float) -> Drawing:
    rows = list(range(len(chart.categories)))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": _plain(series.name),
            "x": _finite(series.values),
            "y": rows,
            "marker": {"color": colour(series.tone)},
            "showlegend": True,
            "hovertemplate": f"%{{x:{_format(chart.axis)}}}",
        }
        for series in chart.series
    ]
    axes = {
        "xaxis": _axis(chart.axis) | {"rangemode": "tozero"},
        **_row_axes(traces, chart.categories, chart.labels, scale),
    }
    return traces, {"barmode": "stack", "bargap": 0.34, **axes}


def _forest(chart: ForestChart, scale: float) -> Drawing:
    marks = [marker.value for marker in chart.markers]
    ends = [end for row in chart.rows for end in (row.low, row.value, row.high)]
    left, right = _extent([*ends, *marks], chart.axis)
    traces: list[Json] = []
    for tone in dict.fromkeys(row.tone for row in chart.rows):
        rows = [(y, row) for y, row in enumerate(chart.rows) if row.tone == tone]
        spans = [(y, max(r.low, left), min(r.high, right)) for y, r in rows if r.low is not None and r.high is not None]
        traces.append(_segments(spans, colour(tone), 2.5 * scale))
        if boxes := [(y, *row.box) for y, row in rows if row.box]:
            traces.append(_segments(boxes, _pale(colour(tone), 0.45), 13 * scale))
        points = [(row.value, y, "circle", f"{row.label}: {row.text}") for y, row in rows]
        points += [(right, y, "triangle-right", "No upper limit") for y, row in rows if row.high == math.inf]
        x, y, symbols, texts = zip(*points, strict=True)
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": _finite(x),
                "y": y,
                "marker": {"color": colour(tone), "size": 11 * scale, "symbol": symbols, "line": {"width": 0}},
                "hovertext": [_plain(text) for text in texts],
                "hoverinfo": "text",
                "cliponaxis": False,
            }
        )
    axis = _axis(chart.axis, (left, right)) | {"range": [_place(left, chart.axis), _place(right, chart.axis)]}
    if scale > 1 and right > MILLION:
        axis["tickformat"] = "~s"  # 2M, as long labels would collide on a slide
    rows_axes = _row_axes(traces, [row.label for row in chart.rows], [row.text for row in chart.rows], scale)
    return traces, {"xaxis": axis, **rows_axes, **_markers(chart.markers, chart.axis, Axis(), scale)}


def _xy(chart: XYChart, scale: float) -> Drawing:
    traces = [trace for series in chart.series for trace in _series(series, chart, scale)]
    heights = _extent([y for series in chart.series for y in series.y], chart.y)
    places: list[Any] = [x for series in chart.series for x in series.x]
    widths = _extent(places, chart.x) if chart.x.kind == "log" else None
    layout: Json = {
        "xaxis": _axis(chart.x, widths) | {"showgrid": False, "showline": True, "ticks": "outside"},
        "yaxis": _axis(chart.y, heights),
        "bargap": 0.45 if chart.x.kind == "category" and len(set(places)) < MANY_PLACES else 0.15,
        "barmode": "stack" if chart.stacked else "overlay",
    }
    if chart.x.kind == "category" and len(set(places)) >= MANY_PLACES:
        layout["xaxis"] |= {"nticks": 9, "tickangle": 0}
    if chart.x.kind == "category" and any(series.mark == "columns" for series in chart.series) and heights[0] >= 0:
        layout["yaxis"] |= {"rangemode": "tozero", "showline": False}
    return traces, layout | _markers(chart.markers, chart.x, chart.y, scale)


def _series(series: Series, chart: XYChart, scale: float) -> list[Json]:
    tint = colour(series.tone)
    x = [_plain(value) if isinstance(value, str) else value for value in series.x]
    y, low, high = _finite(series.y), _finite(series.low), _finite(series.high)
    hover = f"%{{x}}: %{{y:{_format(chart.y)}}}"
    trace: Json = {"name": _plain(series.name), "x": x, "y": y, "showlegend": bool(series.name), "hovertemplate": hover}
    if series.mark == "columns":
        standing = {"base": low, "y": _gaps(y, low)} if low else {}
        if series.labels:
            trace |= {"text": list(map(_plain, series.labels)), "textposition": "outside", "constraintext": "none"}
        return [trace | {"type": "bar", "marker": {"color": tint}} | standing]
    if series.mark == "points":
        whiskers = {"array": _gaps(high, y), "arrayminus": _gaps(y, low), "color": tint, "width": 0} if low else {}
        marker: Json = {"color": tint, "size": (9 if len(x) < 60 else 5) * scale}
        if series.labels:
            marker |= {"size": 13 * scale, "line": {"color": "white", "width": 2 * scale}}
            place = "middle right" if low else "top center"
            trace |= {"text": list(map(_plain, series.labels)), "textposition": place, "cliponaxis": False}
        mode = "markers+text" if series.labels else "markers"
        return [trace | {"type": "scatter", "mode": mode, "marker": marker, "error_y": whiskers}]
    line = trace | {
        "type": "scatter",
        "mode": "lines",
        "line": {"color": tint, "width": (2.5 if len(x) < 300 else 1.5) * scale},
    }
    if not low:
        return [line]
    edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0}, "hoverinfo": "skip", "showlegend": False}
    return [edge | {"y": low}, edge | {"y": high, "fill": "tonexty", "fillcolor": _pale(tint, 0.18)}, line]


def _heat(chart: HeatMap, scale: float) -> Drawing:
    trace = {
        "type": "heatmap",
        "z": [_finite(row) for row in chart.values],
        "x": [_plain(name) for name in chart.columns],
        "y": [_plain(name) for name in chart.rows],
        "colorscale": [[step / (len(HEAT) - 1), shade] for step, shade in enumerate(HEAT)],
        "colorbar": {"thickness": 10 * scale, "outlinewidth": 0, "title": {"text": _plain(chart.unit)}},
        "xgap": 1 if len(chart.columns) < 120 else 0,
        "ygap": 1,
        "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}: %{z:,.4~r}<extra></extra>",
    }
    axis = _axis(Axis(kind="category")) | {"showgrid": False}
    return [trace], {"xaxis": axis | {"nticks": 7, "tickangle": 0}, "yaxis": axis | {"autorange": "reversed"}}


def _axis(axis: Axis, extent: tuple[float, float] | None = None) -> Json:
    style: Json = {
        "title": {"text": _plain(axis.title), "font": {"color": SOFT_INK}, "standoff": 10},
        "type": "linear" if axis.kind == "percent" else axis.kind,
        "tickfont": {"color": SOFT_INK},
        "ticklabelstandoff": 4,
        "gridcolor": GRID,
        "linecolor": SOFT_INK,
        "zerolinecolor": GRID,
        "automargin": True,
        "fixedrange": True,
    }
    if axis.kind in ("linear", "log", "percent"):
        style["tickformat"] = "~%" if axis.kind == "percent" else ",~r"
    if axis.kind == "log" and extent:
        style["tickvals"] = _log_ticks(*extent)
    return style


def _log_ticks(low: float, high: float) -> list[float] | None:
    """Round values, few enough that their labels stay apart."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high]
        if len(ticks) <= 6:
            break
    return ticks if len(ticks) > 1 else None


def _row_axes(traces: list[Json], labels: Sequence[str], texts: Sequence[str], scale: float) -> Json:
    """Names down the left and figures down the right, which Plotly draws only for an axis that has a trace."""
    axis = {
        "tickvals": list(range(len(labels))),
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
        "ticklabelstandoff": 10,
    }
    axes = {
        "yaxis": axis | {"ticktext": [_wrapped(label, LABEL_WIDTH if scale == 1 else WIDE_LABEL) for label in labels]}
    }
    if any(texts):
        traces.append(
            {"type": "scatter", "x": [None], "y": [0], "yaxis": "y2", "hoverinfo": "skip", "showlegend": False}
        )
        right = {"ticktext": [_plain(text) for text in texts], "overlaying": "y", "side": "right"}
        axes["yaxis2"] = axis | right | {"tickfont": {"color": SOFT_INK}}
    return axes


def _markers(markers: Iterable[Marker], x: Axis, y: Axis, scale: float) -> Json:
    shapes, labels = [], []
    line = {"color": SOFT_INK, "width": 1.2, "dash": "dot"}
    for order, marker in enumerate(marker for marker in markers if math.isfinite(marker.value)):
        along, across = ("x", "y") if marker.axis == "x" else ("y", "x")
        ends = {f"{along}0": marker.value, f"{along}1": marker.value, f"{across}0": 0, f"{across}1": 1}
        shapes.append({"type": "line", f"{across}ref": "paper", "line": line, **ends})
        place = {along: _place(marker.value, x if along == "x" else y), across: 1, f"{across}ref": "paper"}
        font = {"size": 12.5 * scale, "color": SOFT_INK}
        # Every second label hangs inside the plot, so that neighbours do not collide.
        anchor = {"yanchor": "top", "xanchor": "left"} if order % 2 else {"yanchor": "bottom"}
        if marker.label:
            labels.append({"text": _plain(marker.label), "showarrow": False, "font": font, **anchor, **place})
    return {"shapes": shapes, "annotations": labels}


def _segments(spans: Sequence[tuple[int, float, float]], tint: str, width: float) -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": _finite([x for _, low, high in spans for x in (low, high, None)]),
        "y": [y for row, _, _ in spans for y in (row, row, None)],
        "line": {"color": tint, "width": width},
        "hoverinfo": "skip",
    }


def _extent(values: Iterable[float | None], axis: Axis) -> tuple[float, float]:
    """The range of the values with a little room at each end."""
    log = axis.kind == "log"
    places = [_place(value, axis) for value in _finite(values) if value is not None and (value > 0 or not log)] or [1]
    room = 0.05 * (max(places) - min(places)) or 0.1 * abs(places[0]) or 1
    low, high = min(places) - room, max(places) + room
    return (10**low, 10**high) if log else (low if min(places) < 0 else max(low, 0), high)


def _row_words(chart: Chart) -> list[str]:
    """Each row's name and figure together, for a narrow screen."""
    rows: Iterable[tuple[str, str]] = ()
    if isinstance(chart, ForestChart):
        rows = [(row.label, row.text) for row in chart.rows]
    elif isinstance(chart, BarChart):
        rows = itertools.zip_longest(chart.categories, chart.labels, fillvalue="")
    return [_wrapped(f"{name} · {text}" if text else name, WIDE_LABEL) for name, text in rows]


def _height(chart: Chart) -> int:
    if isinstance(chart, ForestChart | BarChart):
        labels = [row.label for row in chart.rows] if isinstance(chart, ForestChart) else chart.categories
        tall = any(len(label) > LABEL_WIDTH for label in labels) or len(labels) < 5
        return 96 + len(labels) * (42 if tall else 32)
    return 80 + 26 * len(chart.rows) if isinstance(chart, HeatMap) else 340


def _place(value: float, axis: Axis) -> float:
    return math.log10(value) if axis.kind == "log" else value


def _format(axis: Axis) -> str:
    return ".1%" if axis.kind == "percent" else ",.5~r"


def _finite(values: Iterable[float | None]) -> list[float | None]:
    return [float(value) if value is not None and math.isfinite(value) else None for value in values]


def _gaps(upper: Sequence[float | None], lower: Sequence[float | None]) -> list[float | None]:
    return [None if a is None or b is None else a - b for a, b in zip(upper, lower, strict=True)]


def _pale(tint: str, opacity: float) -> str:
    return f"rgba({int(tint[1:3], 16)},{int(tint[3:5], 16)},{int(tint[5:7], 16)},{opacity})"


def _plain(text: str) -> str:
    """Plotly reads tags in labels, and a pair of dollar signs as mathematics."""
    return markup.escape(text, quote=False).replace("$", "&#36;")


def _wrapped(label: str, width: int) -> str:
    return "<br>".join(_plain(line) for line in textwrap.wrap(label, width, max_lines=2, placeholder="…"))
