"""What the pages of a pack are made of, before anything has a size or a place."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import pandas as pd

from analysis.watch.rating_map import RatingMap
from analysis.wording.columns import Column
from report.theme import BODY, TextStyle

# The style of a column's cells, or a function that picks one for each value.
CellStyle = TextStyle | Callable[[Any], TextStyle]


class Paragraph(NamedTuple):
    text: str
    style: TextStyle = BODY


class Note(NamedTuple):
    """A remark on one issuer. Its page sets the remarks on one topic under one heading."""

    topic: str
    text: str
    is_warning: bool = False


class TableColumn(NamedTuple):
    """A printed column. Prose is set to the left and may wrap, and all else to the right."""

    heading: str
    cells: Sequence[Paragraph]
    is_prose: bool = False


def figure_column(
    heading: str, values: Iterable[Any], write: Callable[[Any], str] = str
) -> TableColumn:
    return TableColumn(heading, [Paragraph(write(value)) for value in values])


def prose_column(heading: str, texts: Iterable[str], style: TextStyle = BODY) -> TableColumn:
    return TableColumn(heading, [Paragraph(text, style) for text in texts], is_prose=True)


def declared_columns(
    columns: Sequence[Column],
    rows: pd.DataFrame,
    styles: Mapping[str, CellStyle] | None = None,
) -> list[TableColumn]:
    """Print declared columns. `styles` has, by key, those that are not in the body's style."""
    printed = []
    for each in columns:
        style = (styles or {}).get(each.key, BODY)
        cells = [
            Paragraph(each.format.text(value), style(value) if callable(style) else style)
            for value in each.values(rows)
        ]
        printed.append(TableColumn(each.pack, cells, each.format.is_prose))
    return printed


class Table(NamedTuple):
    """A table whose headings and notes repeat on every page that it runs over."""

    columns: Sequence[TableColumn]
    notes: Sequence[Paragraph] = ()


class KeyFigure(NamedTuple):
    label: str
    value: str
    detail: str = ""


class KeyFigures(NamedTuple):
    """A row of cards, each with one figure."""

    figures: Sequence[KeyFigure]


class Axis(NamedTuple):
    """A chart's axis, with ticks from `low` in steps. On a log axis a step is a factor.

    The slides label a tick by Office's `number_format`, and the PDF by calling `label`.
    """

    title: str
    low: float
    high: float
    step: float
    number_format: str
    label: Callable[[float], str]
    is_log: bool = False

    def share(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 to 1."""
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    @property
    def ticks(self) -> list[float]:
        if self.is_log:
            count = round(math.log(self.high / self.low, self.step)) + 1
            return [self.low * self.step**position for position in range(count)]
        count = int((self.high - self.low) / self.step + 1e-9) + 1
        return [self.low + position * self.step for position in range(count)]


class Line(NamedTuple):
    """A line in a chart. A NaN in `y` leaves a gap."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    dash: Literal["solid", "dash", "dot", "dashdot", "longdash"] = "solid"
    width: float = 1.5
    marker: str = ""
    marker_size: int = 4


class Band(NamedTuple):
    """The area between two lines, which shows the range of an estimate."""

    name: str
    x: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]
    colour: str


class Chart(NamedTuple):
    title: str
    x: Axis
    y: Axis
    lines: Sequence[Line]
    band: Band | None = None


class Charts(NamedTuple):
    """Charts that stand side by side, in what is left of the page."""

    charts: Sequence[Chart]


Block = Paragraph | Table | KeyFigures | Charts | RatingMap


class Section(NamedTuple):
    """One page with a side column, and further pages if either part needs them.

    If the section has a way to make a `shorter` version, that is preferred to a further page.
    """

    title: str
    subtitle: str
    main: Sequence[Block]
    side: Sequence[Paragraph] = ()
    shorter: "Callable[[], Section] | None" = None


class Document(NamedTuple):
    """A whole pack. The `footer` and any `mark` of simulated data go on every page."""

    title: str
    footer: str
    mark: str
    sections: Sequence[Section]
