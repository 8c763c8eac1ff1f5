"""Drawing on a PDF page in the layout's coordinates, which run down from the top."""

from collections.abc import Sequence
from typing import Any

from report.layout.elements import THIN_LINE, Align, Dot, Point
from report.layout.fonts import CONDENSED, Run, pdf_runs, pdf_width
from report.theme import TextStyle

# How much of a width lies to the left of the point that text is aligned on.
ALIGNMENT: dict[Align, float] = {"left": 0, "centre": 0.5, "right": 1}
_HALF_CAP_HEIGHT = 0.36


class Pen:
    """Draws one page. `runs` collects its text, so that missing glyphs can be reported."""

    def __init__(self, canvas: Any, page_height: float) -> None:
        self._canvas, self._height = canvas, page_height
        self.runs: list[Run] = []

    def text(
        self,
        text: str,
        at: Point,
        size: float,
        style: TextStyle,
        align: Align = "left",
        upwards: bool = False,
    ) -> None:
        """Write one line, with the middle of its capitals at the height of the point `at`."""
        x, y = at
        self._canvas.saveState()
        self._canvas.translate(x, self._height - y)
        if upwards:
            self._canvas.rotate(90)
        start = -ALIGNMENT[align] * size * pdf_width(text, style.bold)
        line = self._canvas.beginText(start, -_HALF_CAP_HEIGHT * size)
        line.setHorizScale(100 * CONDENSED)
        line.setFillColor(style.colour)
        for run in pdf_runs(text, style.bold):
            line.setFont(run.font, size)
            line.textOut(run.text)
            self.runs.append(run)
        self._canvas.drawText(line)
        self._canvas.restoreState()

    def line(
        self, points: Sequence[Point], colour: str, width: float, dashes: Sequence[float] = ()
    ) -> None:
        self._canvas.setStrokeColor(colour)
        self._canvas.setLineWidth(width)
        self._canvas.setLineJoin(1)
        self._canvas.setDash(list(dashes))
        self._canvas.drawPath(self._path(points), stroke=True, fill=False)

    def shape(self, points: Sequence[Point], colour: str) -> None:
        self._canvas.setFillColor(colour)
        self._canvas.drawPath(self._path(points), stroke=False, fill=True)

    def dot(self, dot: Dot) -> None:
        box = dot.box
        self._canvas.setFillColor(dot.fill)
        self._canvas.setStrokeColor(dot.outline)
        self._canvas.setLineWidth(THIN_LINE)
        self._canvas.setDash([])
        corners = (box.left, self._height - box.bottom, box.right, self._height - box.top)
        self._canvas.ellipse(*corners, stroke=True, fill=True)

    def _path(self, points: Sequence[Point]) -> Any:
        path = self._canvas.beginPath()
        (x, y), *rest = points
        path.moveTo(x, self._height - y)
        for x, y in rest:
            path.lineTo(x, self._height - y)
        return path
