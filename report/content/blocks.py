"""What the pages of a pack are made of, before anything has a size or a place."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import pandas as pd

from analysis.wording.columns import Column
from report.theme import BODY, TextStyle


class Paragraph(NamedTuple):
    text: str
    style: TextStyle = BODY


class TableColumn(NamedTuple):
    """A printed column. Prose is set to the left and may wrap, and all else to the right."""

    heading: str
    cells: Sequence[Paragraph]
    is_prose: bool = False


def column(
    heading: str, values: Iterable[Any], write: Callable[[Any], str] = str, style: TextStyle = BODY
) -> TableColumn:
    return TableColumn(heading, [Paragraph(write(value), style) for value in values])


def declared_columns(
    columns: Sequence[Column],
    rows: pd.DataFrame,
    styles: Mapping[str, TextStyle | Callable[[Any], TextStyle]] | None = None,
) -> list[TableColumn]:
    """Print declared columns. `styles` has, by key, a style or a function that picks a value's."""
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
    figures: Sequence[KeyFigure]


class Axis(NamedTuple):
    """Ticks run from `low` in steps. Office labels them by `number_format`, the PDF by `label`.

    On a log axis a step is a factor.
    """

    title: str
    low: float
    high: float
    step: float
    number_format: str
    label: Callable[[float], str]
    is_log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis the value lies."""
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
    """A NaN in `y` is a gap."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    dash: Literal["solid", "dash", "dot", "dashdot", "longdash"] = "solid"
    width: float = 1.5
    marker: str = ""
    marker_size: int = 4


class Interval(NamedTuple):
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
    band: Interval | None = None


class Charts(NamedTuple):
    """Side by side, in what is left of the page."""

    charts: Sequence[Chart]


Block = Paragraph | Table | KeyFigures | Charts


class Section(NamedTuple):
    """One page with a side column, and further pages if either part needs them.

    `briefer` makes a shorter version, which is preferred to a further page.
    """

    title: str
    subtitle: str
    main: Sequence[Block]
    side: Sequence[Paragraph] = ()
    briefer: "Callable[[], Section] | None" = None


class Document(NamedTuple):
    """`footer` and `mark` go on every page."""

    title: str
    footer: str
    mark: str
    sections: Sequence[Section]
