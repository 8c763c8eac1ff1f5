"""Drawing on a PDF page in the layout's coordinates, which run down from the top."""

from collections.abc import Sequence
from typing import Any

from report.layout.elements import Align
from report.layout.fonts import CONDENSED, pdf_runs, pdf_width
from report.theme import TextStyle

Point = tuple[float, float]
ALIGNMENT: dict[Align, float] = {"left": 0, "centre": 0.5, "right": 1}
_HALF_CAP_HEIGHT = 0.36


class Pen:
    """For one page. `runs` has all the text that it has written."""

    def __init__(self, canvas: Any, page_height: float) -> None:
        self._canvas, self._height = canvas, page_height
        self.runs: list[tuple[str, str]] = []

    def text(
        self,
        text: str,
        at: Point,
        size: float,
        style: TextStyle,
        align: Align = "left",
        upright: bool = False,
    ) -> None:
        """`at` is level with the middle of the capitals."""
        self._canvas.saveState()
        self._canvas.translate(at[0], self._height - at[1])
        if upright:
            self._canvas.rotate(90)
        start = -ALIGNMENT[align] * size * pdf_width(text, style.bold)
        line = self._canvas.beginText(start, -_HALF_CAP_HEIGHT * size)
        line.setHorizScale(100 * CONDENSED)
        line.setFillColor(style.colour)
        for font, run in pdf_runs(text, style.bold):
            line.setFont(font, size)
            line.textOut(run)
            self.runs.append((font, run))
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

    def _path(self, points: Sequence[Point]) -> Any:
        path = self._canvas.beginPath()
        for position, (x, y) in enumerate(points):
            (path.lineTo if position else path.moveTo)(x, self._height - y)
        return path
