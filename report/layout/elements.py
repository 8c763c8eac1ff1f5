"""What a writer draws. Lengths are points, measured from the top left of the page."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from report.content.blocks import Chart
from report.theme import INK, RULE, TextStyle


class Padding(NamedTuple):
    across: float  # on each side
    down: float  # above, and again below


LINE_SPACING = 1.3
THIN_LINE = 0.6
CELL_PADDING = Padding(across=4.0, down=2.5)
Point = tuple[float, float]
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
        """Return the part of this box from `top` down."""
        return Box(self.left, top, self.width, self.bottom - top)

    def split(self, count: int, gap: float) -> list["Box"]:
        """Divide this box into equal ones side by side."""
        width = (self.width - gap * (count - 1)) / count
        return [
            self._replace(left=self.left + n * (width + gap), width=width) for n in range(count)
        ]


class Lines(NamedTuple):
    """A paragraph broken into lines. Each keeps its last space, so they can be joined again."""

    lines: Sequence[str]
    style: TextStyle
    size: float
    align: Align = "left"
    space_above: float = 0.0

    @property
    def line_height(self) -> float:
        return LINE_SPACING * self.size

    @property
    def height(self) -> float:
        return self.space_above + len(self.lines) * self.line_height


class Text(NamedTuple):
    box: Box
    paragraphs: Sequence[Lines]
    role: Literal["body", "title", "page number"] = "body"


class Fill(NamedTuple):
    """A rectangle of one colour."""

    box: Box
    colour: str


class Dot(NamedTuple):
    """A circle that fills its box."""

    box: Box
    fill: str
    outline: str


class Stroke(NamedTuple):
    """A thin straight line."""

    start: Point
    end: Point
    colour: str
    is_dashed: bool = False

    @property
    def box(self) -> Box:
        left, right = sorted([self.start[0], self.end[0]])
        top, bottom = sorted([self.start[1], self.end[1]])
        return Box(left, top, right - left, bottom - top)


class Row(NamedTuple):
    cells: Sequence[Lines]
    is_heading: bool = False

    @property
    def height(self) -> float:
        return max(cell.height for cell in self.cells) + 2 * CELL_PADDING.down

    @property
    def rule(self) -> tuple[str, float]:
        """The colour and the width of the line beneath."""
        return (INK, 0.75) if self.is_heading else (RULE, 0.5)


class Grid(NamedTuple):
    """The part of a table that is on one page. Its first row has the headings."""

    box: Box
    widths: Sequence[float]
    rows: Sequence[Row]


class Plot(NamedTuple):
    """A chart on a page, in type of this `size`.

    `axes` holds the title, the lines and the axes' labels. `box` holds that and any `legend`.
    """

    box: Box
    chart: Chart
    size: float
    axes: Box
    legend: Box | None

    @property
    def area(self) -> Box:
        """The box in which the lines are drawn, inside the title and the axes' labels."""
        axes, size = self.axes, self.size
        longest_label = len(self.chart.y.label(self.chart.y.high))
        left_margin = (2.6 + 0.6 * longest_label) * size
        return Box(
            left=axes.left + left_margin,
            top=axes.top + 3 * size,
            width=axes.width - left_margin - 2 * size,
            height=axes.height - 6.8 * size,
        )


Element = Text | Fill | Dot | Stroke | Grid | Plot


class Page(NamedTuple):
    """One page or slide. Its `bookmark` is empty if it continues another."""

    bookmark: str
    elements: Sequence[Element]
