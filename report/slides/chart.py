"""A chart that PowerPoint can edit.

Its embedded workbook gets only numbers and our own names for the lines. python-pptx would write a
user's `=1+1` there as a formula.
"""

import math
from typing import Any

from pptx.chart.data import XyChartData
from pptx.enum.chart import (
    XL_AXIS_CROSSES,
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.util import Pt

from report.content.blocks import Axis, Band, Line
from report.layout.elements import Box, Plot
from report.theme import HEADING, LABEL, MUTED, RULE, TextStyle, tint

from .shapes import element, frame, paint, rgb, set_font

_DASHES = {
    "solid": MSO_LINE.SOLID,
    "dash": MSO_LINE.DASH,
    "dot": MSO_LINE.ROUND_DOT,
    "dashdot": MSO_LINE.DASH_DOT,
    "longdash": MSO_LINE.LONG_DASH,
}
_MARKERS = {
    "": XL_MARKER_STYLE.NONE,
    "circle": XL_MARKER_STYLE.CIRCLE,
    "square": XL_MARKER_STYLE.SQUARE,
    "diamond": XL_MARKER_STYLE.DIAMOND,
    "triangle-up": XL_MARKER_STYLE.TRIANGLE,
    "x": XL_MARKER_STYLE.X,
}


def add_chart(shapes: Any, plot: Plot) -> None:
    content = plot.chart
    lines = list(content.lines)
    if content.band:
        lines += _edges(content.band)
    data = XyChartData(content.x.number_format)
    for position, line in enumerate(lines):
        series = data.add_series(line.name, "0.000%")
        points = list(zip(line.x, line.y, strict=True))
        if position == 0:
            # LibreOffice loses lines unless the first has the most points, so its last repeats.
            most = max(len(each.x) for each in lines)
            points += points[-1:] * (most - len(points))
        for x, y in points:
            series.add_data_point(x, None if math.isnan(y) else y)

    shape = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *frame(plot.box), data)
    shape.name = content.title
    chart = shape.chart
    set_font(chart.font, plot.size, LABEL)
    _title(chart.chart_title, content.title, plot.size / LABEL.size, HEADING)
    for series, line in zip(chart.series, lines, strict=True):
        _style(series, line)
    _axes(chart, plot)
    # Left to itself, each program would give the two charts on a slide different heights.
    _place(chart, "c:title", plot.box, plot.box)
    _place(chart, "c:plotArea", plot.area, plot.box)
    chart.has_legend = plot.legend is not None
    if plot.legend:
        chart.legend.position = XL_LEGEND_POSITION.RIGHT
        chart.legend.include_in_layout = False
        _place(chart, "c:legend", plot.legend, plot.box)
        if content.band:  # one entry serves both its edges
            _hide_from_the_legend(chart, len(lines) - 1)


def _hide_from_the_legend(chart: Any, series_index: int) -> None:
    hidden = f'<c:idx val="{series_index}"/><c:delete val="1"/>'
    (position,) = chart.element.xpath(".//c:legendPos")
    position.addnext(element(f"<c:legendEntry>{hidden}</c:legendEntry>"))


def _edges(band: Band) -> list[Line]:
    """Stand two pale lines in for a band, because a scatter chart cannot shade an area."""
    colour = tint(band.colour, 0.45)
    return [Line(band.name, band.x, y, colour, width=1) for y in (band.low, band.high)]


def _title(title: Any, text: str, size: float, style: TextStyle) -> None:
    title.text_frame.text = text
    set_font(title.text_frame.paragraphs[0].runs[0].font, size, style)


def _style(series: Any, line: Line) -> None:
    stroke, marker = series.format.line, series.marker
    _stroke(stroke, line.colour, line.width)
    stroke.dash_style = _DASHES[line.dash]
    marker.style = _MARKERS[line.marker]
    if line.marker:
        marker.size = line.marker_size
        marker.format.line.color.rgb = rgb(line.colour)
        paint(marker.format.fill, line.colour)


def _stroke(line_format: Any, colour: str, width: float) -> None:
    line_format.color.rgb = rgb(colour)
    line_format.width = Pt(width)


def _axes(chart: Any, plot: Plot) -> None:
    across, up = chart.category_axis, chart.value_axis
    _scale(across, plot.chart.x, plot.size)
    _scale(up, plot.chart.y, plot.size)
    if plot.chart.y.is_log:
        _, scaling = chart.element.xpath(".//c:valAx/c:scaling")
        scaling.insert(0, element(f'<c:logBase val="{plot.chart.y.step:g}"/>'))
        up.crosses = XL_AXIS_CROSSES.MINIMUM  # or the other axis would cross it at the top
    _stroke(across.format.line, MUTED, 0.5)
    up.format.line.fill.background()
    up.major_tick_mark = XL_TICK_MARK.NONE
    _stroke(up.major_gridlines.format.line, RULE, 0.5)


def _scale(native: Any, axis: Axis, size: float) -> None:
    native.minimum_scale = float(axis.low)
    native.maximum_scale = float(axis.high)
    native.major_unit = axis.step
    native.tick_labels.number_format = axis.number_format
    _title(native.axis_title, axis.title, size, LABEL)


def _place(chart: Any, tag: str, box: Box, within: Box) -> None:
    """Fix where a part of the chart goes. Office measures in shares of the chart's own box."""
    values: dict[str, object] = {}
    if tag == "c:plotArea":
        values["layoutTarget"] = "inner"
        (plot_area,) = chart.element.xpath(f"c:chart/{tag}")
        plot_area.insert(0, element("<c:layout/>"))  # python-pptx gives the other parts one
    values |= {
        "xMode": "edge",
        "yMode": "edge",
        "x": (box.left - within.left) / within.width,
        "y": (box.top - within.top) / within.height,
    }
    if tag != "c:title":
        values |= {"w": box.width / within.width, "h": box.height / within.height}
    manual = "".join(f'<c:{name} val="{value}"/>' for name, value in values.items())
    (layout,) = chart.element.xpath(f"c:chart/{tag}/c:layout")
    layout.append(element(f"<c:manualLayout>{manual}</c:manualLayout>"))
