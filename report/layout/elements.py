"""What a writer draws. Lengths are points, measured from the top left of the page."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from report.content.blocks import Chart
from report.theme import INK, RULE, TextStyle

LINE_SPACING = 1.3
CELL_PADDING = (4.0, 2.5)  # beside the text, and above and below it
Align = Literal["left", "centre", "right"]


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def inset(self, across: float, down: float) -> "Box":
        width, height = self.width - 2 * across, self.height - 2 * down
        return Box(self.left + across, self.top + down, width, height)

    def below(self, top: float) -> "Box":
        return Box(self.left, top, self.width, self.bottom - top)

    def split(self, count: int, gap: float) -> list["Box"]:
        width = (self.width - gap * (count - 1)) / count
        return [
            self._replace(left=self.left + n * (width + gap), width=width) for n in range(count)
        ]


class Lines(NamedTuple):
    """A paragraph broken into lines, which keep their last space and so join up again."""

    lines: Sequence[str]
    style: TextStyle
    size: float
    align: Align = "left"
    space_above: float = 0.0

    @property
    def leading(self) -> float:
        return LINE_SPACING * self.size

    @property
    def height(self) -> float:
        return self.space_above + len(self.lines) * self.leading


class Text(NamedTuple):
    box: Box
    paragraphs: Sequence[Lines]
    role: Literal["body", "title", "page number"] = "body"


class Fill(NamedTuple):
    box: Box
    colour: str


class Row(NamedTuple):
    cells: Sequence[Lines]
    is_heading: bool = False

    @property
    def height(self) -> float:
        return max(cell.height for cell in self.cells) + 2 * CELL_PADDING[1]

    @property
    def rule(self) -> tuple[str, float]:
        """The colour and the width of the line beneath."""
        return (INK, 0.75) if self.is_heading else (RULE, 0.5)


class Grid(NamedTuple):
    box: Box
    widths: Sequence[float]
    rows: Sequence[Row]


class Plot(NamedTuple):
    """A chart in a `box` that holds its title, its axes and any `legend`."""

    box: Box
    chart: Chart
    size: float
    axes: Box
    legend: Box | None

    @property
    def area(self) -> Box:
        """Where the lines go: inside the title and the axes' labels."""
        axes, size = self.axes, self.size
        left = (2.6 + 0.6 * len(self.chart.y.label(self.chart.y.high))) * size
        width, height = axes.width - left - 2 * size, axes.height - 6.8 * size
        return Box(axes.left + left, axes.top + 3 * size, width, height)


Element = Text | Fill | Grid | Plot


class Page(NamedTuple):
    """`bookmark` is empty on a page that continues another."""

    bookmark: str
    elements: Sequence[Element]
