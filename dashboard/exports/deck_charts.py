"""Charts that PowerPoint draws itself, so that their data, colours and words can be edited."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE
from pptx.enum.chart import XL_LABEL_POSITION as PLACE
from pptx.enum.chart import XL_TICK_LABEL_POSITION as TICK_LABELS
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from dashboard.exports.geometry import finite, forest_range, printable, round_step, wrapped
from dashboard.sections.blocks import Axis, BarChart, Estimate, ForestChart, Series, Values, XYChart
from dashboard.sections.style import GRID, INK, SOFT_INK, colour

Box = tuple[int, int, int, int]
Mark = tuple[str, Sequence[tuple[float, float]], Callable[[Any], None]]
"""A series: its name, its points and what styles it."""
TYPE_SIZE = Pt(14)
TYPEFACE = "Arial"


def rgb(tint: str) -> RGBColor:
    return RGBColor.from_string(tint[1:].upper())


def add_chart(shapes: Any, chart: BarChart | ForestChart | XYChart, box: Box) -> None:
    draw: Any = {BarChart: _bars, ForestChart: _forest, XYChart: _xy}[type(chart)]
    native = draw(shapes, chart, box)
    native.has_title = False
    native.font.name = TYPEFACE
    native.font.size, native.font.color.rgb = TYPE_SIZE, rgb(INK)
    names = [series.name for series in getattr(chart, "series", ())]
    native.has_legend = sum(map(bool, names)) > 1
    if native.has_legend:
        native.legend.position, native.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
        for place, name in reversed(list(enumerate(names))):
            if not name:
                native.legend._element.insert(1, _xml("legendEntry", f'<c:idx val="{place}"/><c:delete val="1"/>'))


def _bars(shapes: Any, chart: BarChart, box: Box) -> Any:
    data = CategoryChartData()
    labels = chart.labels or [""] * len(chart.categories)
    data.categories = [_name(f"{a}: {b}" if b else a) for a, b in zip(chart.categories, labels, strict=True)]
    for series in chart.series:
        data.add_series(_name(series.name), finite(series.values))
    native = shapes.add_chart(XL_CHART_TYPE.BAR_STACKED, *box, data).chart
    native.plots[0].gap_width = 55
    for drawn, series in zip(native.series, chart.series, strict=True):
        _fill(drawn.format, colour(series.tone))
    native.category_axis.reverse_order = True
    _axis(native.category_axis, Axis(kind="category"), grid=False)
    _axis(native.value_axis, chart.axis)
    native.value_axis.minimum_scale = 0
    native.value_axis.tick_label_position = TICK_LABELS.HIGH
    return native


def _forest(shapes: Any, chart: ForestChart, box: Box) -> Any:
    """A scatter chart. Unmarked points at both edges carry the rows' words."""
    left, right = forest_range(chart)
    log = chart.axis.kind == "log"
    if log:
        # PowerPoint counts a log axis's ticks from its start.
        left = 10 ** math.floor(math.log10(left))
        right = max(right, 10 * left)
    count = len(chart.rows)
    heights = range(count, 0, -1)
    # Rounding can put a point on the very edge outside the plot, and its label would be lost.
    start, end = left + 1e-6 * (right - left), right - 1e-6 * (right - left)
    # The names have a spare point, as LibreOffice loses the labels of a first series with only one.
    marks: list[Mark] = [
        ("Names", [(start, y) for y in (*heights, 0.5)], partial(_words_at, [r.label for r in chart.rows], PLACE.LEFT)),
        ("Figures", [(end, y) for y in heights], partial(_words_at, [r.text for r in chart.rows], PLACE.RIGHT)),
    ]
    for marker in (marker for marker in chart.markers if math.isfinite(marker.value)):
        marks.append((marker.label, [(marker.value, count + 0.5), (marker.value, 0.5)], partial(_rule, marker.label)))
    for y, row in zip(heights, chart.rows, strict=True):
        marks += _row_marks(row, y, start, end)
    data = XyChartData()
    for name, points, _ in marks:
        series = data.add_series(_name(name))
        for point in points:
            series.add_data_point(*point)
    native = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER, *box, data).chart
    for drawn, (_, _, style) in zip(native.series, marks, strict=True):
        drawn.marker.style = XL_MARKER_STYLE.NONE
        style(drawn)
    _axis(native.category_axis, chart.axis)
    native.category_axis.minimum_scale, native.category_axis.maximum_scale = left, right
    if not log:
        native.category_axis.major_unit = round_step(right - left)
    rows = native.value_axis
    rows.minimum_scale, rows.maximum_scale, rows.has_major_gridlines, rows.visible = 0.5, count + 0.5, False, False
    _inset(native, x=0.29, y=0.09, w=0.46, h=0.73)
    return native


def _row_marks(row: Estimate, y: int, left: float, right: float) -> Iterator[Mark]:
    """The interval is a series, because LibreOffice drops horizontal error bars. Its ends can be edited too."""
    tint = colour(row.tone)
    if row.low is not None and row.high is not None and row.low <= row.high:
        ends = [(max(row.low, left), y), (min(row.high, right), y)]
        yield f"{row.label}, interval", ends, partial(_interval, tint, 2.5, row.high == math.inf)
    if row.box:
        yield f"{row.label}, quartiles", [(x, y) for x in row.box], partial(_interval, tint, 7, False)
    if row.value is not None and math.isfinite(row.value):
        yield row.label, [(row.value, y)], partial(_points, tint=tint, size=11)


def _interval(tint: str, width: float, open_ended: bool, drawn: Any) -> None:
    _stroke(drawn.format.line, tint, width)
    if open_ended:
        drawn._element.xpath("c:spPr/a:ln")[0].append(parse_xml(f'<a:tailEnd {nsdecls("a")} type="triangle"/>'))


def _rule(label: str, drawn: Any) -> None:
    _stroke(drawn.format.line, SOFT_INK, 1)
    drawn.format.line.dash_style = MSO_LINE.DASH
    _words_at([label], PLACE.ABOVE, drawn)


def _words_at(texts: Sequence[str], position: PLACE, drawn: Any) -> None:
    for place, text in enumerate(texts):
        if text:
            label = drawn.points[place].data_label
            _words(label.text_frame, wrapped(text, 34, 2), INK)
            label.text_frame.word_wrap, label.position = False, position
    # python-pptx switches on the values of every other point of a series along with one label.
    for flag in drawn._element.xpath("c:dLbls/c:showVal"):
        flag.set("val", "0")


def _xy(shapes: Any, chart: XYChart, box: Box) -> Any:
    """Numbers along x with no columns make a scatter chart. Anything else is columns and lines on categories."""
    scatter = chart.x.kind not in ("category", "date") and all(series.mark != "columns" for series in chart.series)
    places: list[Any] = list(dict.fromkeys(x for series in chart.series for x in series.x))
    places = places if chart.x.kind == "category" else sorted(places)

    def along(series: Series, values: Values) -> Values:
        known: dict[Any, float | None] = dict(zip(series.x, finite(values), strict=False))
        return finite(values) if scatter else [known.get(place) for place in places]

    data: Any = XyChartData() if scatter else CategoryChartData()
    if not scatter:
        data.categories = [_name(place) if isinstance(place, str) else place for place in places]
    for series in chart.series:
        if scatter:
            points = data.add_series(_name(series.name))
            for point in zip(series.x, finite(series.y), strict=True):
                points.add_data_point(*point)
        else:
            data.add_series(_name(series.name), along(series, series.y))
    native = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER if scatter else XL_CHART_TYPE.LINE, *box, data).chart
    columns = []
    for drawn, series in zip(list(native.series), chart.series, strict=True):
        tint, y = colour(series.tone), along(series, series.y)
        labels = dict(zip(series.x, series.labels, strict=False))
        texts = series.labels if scatter else [labels.get(place, "") for place in places]
        drawn.marker.style = XL_MARKER_STYLE.NONE
        if series.mark == "line":
            _stroke(drawn.format.line, tint, 2.25 if len(y) < 300 else 1)
        elif series.mark == "points":
            _points(drawn, tint, 9 if len(y) < 60 else 4)
            _words_at(texts, PLACE.RIGHT if len(series.low) else PLACE.ABOVE, drawn)
        elif len(series.low):
            # Columns that float are drawn as broad whiskers, which need no hidden series to stand on.
            drawn.format.line.fill.background()
            _whiskers(drawn, y, along(series, series.low), y, tint, min(500 / len(y), 40))
        else:
            _fill(drawn.format, tint)
            _words_at(texts, PLACE.OUTSIDE_END, drawn)
            columns.append(drawn._element)
        if len(series.low) and len(series.high) and series.mark != "columns":
            ends = along(series, series.low), along(series, series.high)
            _whiskers(drawn, y, *ends, tint, 1.5 if len(y) < 60 else 0.25)
    _axis(native.category_axis, chart.x, grid=False)
    _axis(native.value_axis, chart.y)
    tops = [top for series in chart.series for top in finite([*series.y, *series.high]) if top is not None and top > 0]
    if tops and chart.y.kind != "log" and any(len(series.high) for series in chart.series):
        # An automatic axis may cut the whiskers off.
        native.value_axis.maximum_scale = 1.03 * max(tops)
    if chart.x.kind == "date" and places:
        _date_ticks(native.category_axis, (places[-1] - places[0]).days)
    if columns:
        _as_columns(columns)
    return native


def _as_columns(series: Sequence[Any]) -> None:
    """Move series from a line chart into a column chart on the same axes, for which python-pptx has no call."""
    lines = series[0].getparent()
    bars = _xml("barChart", '<c:barDir val="col"/><c:grouping val="clustered"/><c:varyColors val="0"/>')
    for element in series:
        for child in (*element.findall(qn("c:marker")), *element.findall(qn("c:smooth"))):
            element.remove(child)
        bars.append(element)
    bars.extend([_xml("gapWidth", val=18), _xml("overlap", val=100)])
    bars.extend(_xml("axId", val=axis.get("val")) for axis in lines.findall(qn("c:axId")))
    lines.addprevious(bars)
    if lines.find(qn("c:ser")) is None:
        lines.getparent().remove(lines)


def _whiskers(drawn: Any, middle: Values, low: Values, high: Values, tint: str, width: float) -> None:
    def lengths(ends: Values) -> str:
        pairs = enumerate(zip(finite(middle), finite(ends), strict=True))
        gaps = [(place, 0 if a is None or b is None else abs(a - b)) for place, (a, b) in pairs]
        points = "".join(f'<c:pt idx="{place}"><c:v>{gap!r}</c:v></c:pt>' for place, gap in gaps)
        return f'<c:numLit><c:formatCode>General</c:formatCode><c:ptCount val="{len(gaps)}"/>{points}</c:numLit>'

    whiskers = _xml(
        "errBars",
        f'<c:errDir val="y"/><c:errBarType val="both"/><c:errValType val="cust"/><c:noEndCap val="1"/>'
        f"<c:plus>{lengths(high)}</c:plus><c:minus>{lengths(low)}</c:minus>"
        f'<c:spPr><a:ln w="{Pt(width)}"><a:solidFill><a:srgbClr val="{rgb(tint)}"/></a:solidFill></a:ln></c:spPr>',
    )
    drawn._element.xpath("c:xVal | c:cat")[0].addprevious(whiskers)


def _axis(native: Any, axis: Axis, grid: bool = True) -> None:
    native.has_major_gridlines = grid
    if grid:
        _stroke(native.major_gridlines.format.line, GRID, 0.75)
    _stroke(native.format.line, GRID, 0.75)
    native.tick_label_position = TICK_LABELS.LOW
    if axis.title:
        _words(native.axis_title.text_frame, printable(axis.title), SOFT_INK)
    if axis.kind != "category":
        native.tick_labels.number_format = "0%" if axis.kind == "percent" else "[>=1000]#,##0;General"
    if axis.kind == "log":
        native._element.find(qn("c:scaling")).insert(0, _xml("logBase", val=10))


def _date_ticks(native: Any, days: int) -> None:
    unit, steps = ("months", days / 30) if days > 80 else ("days", days)
    native._element.extend([_xml("majorUnit", val=math.ceil(steps / 8) or 1), _xml("majorTimeUnit", val=unit)])
    native.tick_labels.number_format = "mmm yyyy" if unit == "months" else "d mmm"


def _inset(native: Any, **shares: float) -> None:
    """Fix the plot's place in the chart, to leave room for words on both sides."""
    area = native._chartSpace.chart.plotArea
    for layout in area.findall(qn("c:layout")):
        area.remove(layout)
    edges = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    sizes = "".join(f'<c:{name} val="{share}"/>' for name, share in shares.items())
    area.insert(0, _xml("layout", f"<c:manualLayout>{edges}{sizes}</c:manualLayout>"))


def _points(drawn: Any, tint: str, size: int) -> None:
    drawn.format.line.fill.background()
    drawn.marker.style, drawn.marker.size = XL_MARKER_STYLE.CIRCLE, size
    _fill(drawn.marker.format, tint)
    _stroke(drawn.marker.format.line, tint, 0.5)


def _words(frame: Any, text: str, tint: str) -> None:
    frame.text = text
    for run in (run for paragraph in frame.paragraphs for run in paragraph.runs):
        run.font.name = TYPEFACE
        run.font.size, run.font.bold, run.font.color.rgb = TYPE_SIZE, False, rgb(tint)


def _fill(look: Any, tint: str) -> None:
    look.fill.solid()
    look.fill.fore_color.rgb = rgb(tint)


def _stroke(line: Any, tint: str, width: float) -> None:
    line.color.rgb, line.width = rgb(tint), Pt(width)


def _name(text: str) -> str:
    """A name for the chart's workbook. A leading space keeps it from being written as a formula or a link."""
    return f" {printable(text)}" if text.startswith(("=", "{")) or ":" in text[:9] else printable(text)


def _xml(tag: str, content: str = "", val: object = None) -> Any:
    value = "" if val is None else f' val="{val}"'
    return parse_xml(f"<c:{tag} {nsdecls('c', 'a')}{value}>{content}</c:{tag}>")
