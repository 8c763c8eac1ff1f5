"""A chart drawn as PDF vectors."""

import math
from collections.abc import Sequence
from itertools import groupby

from report.content.blocks import Band, Chart, Line
from report.layout.elements import Box, Plot, Point
from report.layout.fonts import pdf_width
from report.theme import BODY, HEADING, LABEL, MUTED, RULE, tint

from .pen import Pen

_DASHES = {
    "solid": (),
    "dash": (4, 2.5),
    "dot": (1, 1.8),
    "dashdot": (5, 2, 1, 2),
    "longdash": (7, 3),
}
# The corners of each marker, around its centre and for a radius of 1.
_MARKERS: dict[str, list[Point]] = {
    "circle": [(math.cos(n * math.pi / 8), math.sin(n * math.pi / 8)) for n in range(16)],
    "square": [(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8)],
    "diamond": [(0, -1.1), (1.1, 0), (0, 1.1), (-1.1, 0)],
    "triangle-up": [(0, -1.1), (1, 0.8), (-1, 0.8)],
    "x": [(-1, -1), (0, -0.4), (1, -1), (0.4, 0), (1, 1), (0, 0.4), (-1, 1), (-0.4, 0)],
}
_BAND_TINT = 0.14
_KEY_WIDTH = 18  # of the sample of a line in the legend


def draw_chart(pen: Pen, plot: Plot) -> None:
    chart = plot.chart
    title_at = (plot.box.left, plot.box.top + plot.size)
    pen.text(chart.title, title_at, plot.size / LABEL.size, HEADING)
    if band := chart.band:
        lows, highs = _stretches(plot, band.x, band.low), _stretches(plot, band.x, band.high)
        for low, high in zip(lows, highs, strict=True):
            pen.shape([*high, *reversed(low)], tint(band.colour, _BAND_TINT))
    _axes(pen, plot)
    for line in chart.lines:
        for points in _stretches(plot, line.x, line.y):
            _line(pen, line, points, marked=points)
    if plot.legend:
        _legend(pen, plot.chart, plot.legend, plot.size)


def _point(plot: Plot, x: float, y: float) -> Point:
    """Return the place on the page of a pair of values."""
    area, across, up = plot.area, plot.chart.x, plot.chart.y
    return (
        area.left + area.width * across.share(x),
        area.bottom - area.height * up.share(y),
    )


def _stretches(plot: Plot, x: Sequence[float], y: Sequence[float]) -> list[list[Point]]:
    """Return the points of a line on the page, split wherever a value is missing."""
    stretches = []
    for is_gap, pairs in groupby(zip(x, y, strict=True), key=lambda pair: math.isnan(pair[1])):
        if not is_gap:
            stretches.append([_point(plot, *pair) for pair in pairs])
    return stretches


def _line(pen: Pen, line: Line, points: Sequence[Point], marked: Sequence[Point]) -> None:
    pen.line(points, line.colour, line.width, _DASHES[line.dash])
    if not line.marker:
        return
    radius = line.marker_size / 2
    for x, y in marked:
        corners = [(x + radius * dx, y + radius * dy) for dx, dy in _MARKERS[line.marker]]
        pen.shape(corners, line.colour)


def _axes(pen: Pen, plot: Plot) -> None:
    area, size, across, up = plot.area, plot.size, plot.chart.x, plot.chart.y
    for tick in up.ticks:
        _, y = _point(plot, across.low, tick)
        pen.line([(area.left, y), (area.right, y)], MUTED if tick == up.low else RULE, 0.5)
        pen.text(up.label(tick), (area.left - size / 2, y), size, LABEL, "right")
    for tick in across.ticks:
        x, _ = _point(plot, tick, up.low)
        pen.line([(x, area.bottom), (x, area.bottom + 2.5)], MUTED, 0.5)
        pen.text(across.label(tick), (x, area.bottom + 1.2 * size), size, LABEL, "centre")
    beneath = (area.left + area.width / 2, area.bottom + 2.6 * size)
    beside = (plot.box.left + size / 2, area.top + area.height / 2)
    pen.text(across.title, beneath, size, LABEL, "centre")
    pen.text(up.title, beside, size, LABEL, "centre", upwards=True)


def _legend(pen: Pen, chart: Chart, box: Box, size: float) -> None:
    x, y = box.left, box.top + size
    entries: list[Line | Band] = list(chart.lines)
    if chart.band:
        entries.append(chart.band)
    for each in entries:
        width = _KEY_WIDTH + 3 + size * pdf_width(each.name, bold=False)
        is_first_in_row = x == box.left
        if x + width > box.right and not is_first_in_row:
            x, y = box.left, y + 1.5 * size
        key = [(x, y), (x + _KEY_WIDTH, y)]
        if isinstance(each, Band):
            pen.line(key, tint(each.colour, _BAND_TINT), size)
        else:
            _line(pen, each, key, marked=[(x + _KEY_WIDTH / 2, y)])
        pen.text(each.name, (x + _KEY_WIDTH + 3, y), size, BODY)
        x += width + size
