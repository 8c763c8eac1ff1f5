"""Text broken into lines, and tables fitted to a width."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from report.content.blocks import Paragraph, TableColumn
from report.text import one_line
from report.theme import LABEL, TextStyle

from .elements import CELL_PADDING, Align, Lines, Row

_WORD = re.compile(r"\S+ ?")
_NARROWEST_PROSE = 9  # in body sizes
_SMALLEST_SCALE = 0.55  # to which a line shrinks before it is cut short


class _Needs(NamedTuple):
    """The widths that a column wants, from the most pressing to the least."""

    least: float  # for whole figures, or for prose in a narrow column
    readable: float  # for prose in a column twice as wide
    cells_unbroken: float
    heading_unbroken: float


class Typesetter(NamedTuple):
    """Sets text whose body has this `size`, in points.

    `measure` gives the width of a text at a size of one point, given whether it is bold.
    """

    size: float
    measure: Callable[[str, bool], float]

    def width(self, text: str, style: TextStyle) -> float:
        return self.measure(text, style.bold) * style.size * self.size

    def space_above(self, style: TextStyle) -> float:
        return style.space_above * style.size * self.size

    def wrap(
        self,
        paragraph: Paragraph,
        width: float,
        align: Align = "left",
        most_lines: int | None = None,
    ) -> Lines:
        """Break a paragraph into lines. Text beyond `most_lines` is left out."""
        text, style = paragraph
        lines = list(islice(self._lines(one_line(text), style, width), most_lines))
        return Lines(lines, style, style.size * self.size, align)

    def stack(self, paragraphs: Sequence[Paragraph], width: float) -> list[Lines]:
        """Wrap paragraphs that follow each other, with space between them."""
        stacked: list[Lines] = []
        for paragraph in paragraphs:
            space = self.space_above(paragraph.style) if stacked else 0
            stacked.append(self.wrap(paragraph, width)._replace(space_above=space))
        return stacked

    def fit(self, paragraph: Paragraph, width: float, align: Align = "left") -> Lines:
        """Set a paragraph on one line: in smaller type if need be, or at last cut short."""
        text, style = one_line(paragraph.text), paragraph.style
        scale = 0.98 * width / max(self.width(text, style), 1)
        if scale < _SMALLEST_SCALE:
            style = style._replace(size=style.size * _SMALLEST_SCALE)
            first_line = next(self._lines(text, style, width - self.width("…", style)))
            text = first_line.rstrip() + "…"
        elif scale < 1:
            style = style._replace(size=style.size * scale)
        return Lines([text], style, style.size * self.size, align)

    def _lines(self, text: str, style: TextStyle, width: float) -> Iterator[str]:
        """Break a text between words, or between the letters of a word that fits no line."""
        line, used = "", 0.0
        for match in _WORD.finditer(text):
            word = match[0]
            is_too_long = self.width(word.rstrip(), style) > width
            pieces = list(word) if is_too_long else [word]
            for piece in pieces:
                overflows = used + self.width(piece.rstrip(), style) > width
                if line and overflows and piece != " ":
                    yield line
                    line, used = "", 0.0
                line += piece
                used += self.width(piece, style)
        yield line

    def heading_row(self, columns: Sequence[TableColumn], widths: Sequence[float]) -> Row:
        cells = [
            self._cell(Paragraph(column.heading, LABEL), column, width)
            for column, width in zip(columns, widths, strict=True)
        ]
        return Row(cells, is_heading=True)

    def row(self, columns: Sequence[TableColumn], widths: Sequence[float], position: int) -> Row:
        cells = [
            self._cell(column.cells[position], column, width)
            for column, width in zip(columns, widths, strict=True)
        ]
        return Row(cells)

    def _cell(self, paragraph: Paragraph, column: TableColumn, width: float) -> Lines:
        align: Align = "left" if column.is_prose else "right"
        return self.wrap(paragraph, width - 2 * CELL_PADDING.across, align)

    def column_widths(self, columns: Sequence[TableColumn], total: float) -> list[float]:
        """Share out a table's width. Every column's most pressing need is met first, and so on."""
        needs_by_column = [self._needs(column) for column in columns]
        widths = [0.0] * len(columns)
        for needs in zip(*needs_by_column, strict=True):
            lacking = [need - width for need, width in zip(needs, widths, strict=True)]
            spare = total - sum(widths)
            share = min(spare / max(sum(lacking), 1e-9), 1)
            widths = [width + share * lack for width, lack in zip(widths, lacking, strict=True)]
        return [width * total / sum(widths) for width in widths]

    def _needs(self, column: TableColumn) -> _Needs:
        widest_cell = max(self.width(one_line(text), style) for text, style in column.cells)
        widest_heading_word = max(self.width(word, LABEL) for word in column.heading.split())
        narrow = _NARROWEST_PROSE * self.size if column.is_prose else widest_cell

        def padded(width: float) -> float:
            return max(width, widest_heading_word) + 2 * CELL_PADDING.across + 0.5

        return _Needs(
            least=padded(min(widest_cell, narrow)),
            readable=padded(min(widest_cell, 2 * narrow)),
            cells_unbroken=padded(widest_cell),
            heading_unbroken=padded(max(widest_cell, self.width(column.heading, LABEL))),
        )
