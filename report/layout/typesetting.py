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
_NARROWEST_WORDS = 9  # in body sizes
_SMALLEST_FIT = 0.55


class Typesetter(NamedTuple):
    """`measure` gives the width of a plain or a bold text at a size of one point."""

    size: float
    measure: Callable[[str, bool], float]

    def width(self, text: str, style: TextStyle) -> float:
        return self.measure(text, style.bold) * style.size * self.size

    def set(
        self, paragraph: Paragraph, width: float, align: Align = "left", most: int | None = None
    ) -> Lines:
        text, style = paragraph
        lines = list(islice(self._break(one_line(text), style, width), most))
        return Lines(lines, style, style.size * self.size, align)

    def stack(self, paragraphs: Sequence[Paragraph], width: float) -> list[Lines]:
        return [
            self.set(each, width)._replace(space_above=self.space_above(each.style) if row else 0)
            for row, each in enumerate(paragraphs)
        ]

    def space_above(self, style: TextStyle) -> float:
        return style.space_above * style.size * self.size

    def fit(self, paragraph: Paragraph, width: float, align: Align = "left") -> Lines:
        """One line: in smaller type if need be, and as a last resort cut short."""
        text, style = one_line(paragraph.text), paragraph.style
        scale = 0.98 * width / max(self.width(text, style), 1)
        style = style._replace(size=style.size * min(max(scale, _SMALLEST_FIT), 1))
        if scale < _SMALLEST_FIT:
            text = next(self._break(text, style, width - self.width("…", style))).rstrip() + "…"
        return Lines([text], style, style.size * self.size, align)

    def _break(self, text: str, style: TextStyle, width: float) -> Iterator[str]:
        line, used = "", 0.0
        for match in _WORD.finditer(text):
            word = match[0]
            for piece in word if self.width(word.rstrip(), style) > width else [word]:
                if line and piece != " " and used + self.width(piece.rstrip(), style) > width:
                    yield line
                    line, used = "", 0.0
                line, used = line + piece, used + self.width(piece, style)
        yield line

    def row(self, columns: Sequence[TableColumn], widths: Sequence[float], row: int | None) -> Row:
        """Row `None` is the headings."""
        cells = [
            self.set(
                Paragraph(column.heading, LABEL) if row is None else column.cells[row],
                width - 2 * CELL_PADDING[0],
                "left" if column.is_prose else "right",
            )
            for column, width in zip(columns, widths, strict=True)
        ]
        return Row(cells, is_heading=row is None)

    def column_widths(self, columns: Sequence[TableColumn], total: float) -> list[float]:
        """Room goes first to the figures, then to words, then to headings on one line."""
        stages = list(zip(*map(self._needs, columns), strict=True))
        widths = [0.0] * len(columns)
        for needs in stages:
            lacking = [need - width for need, width in zip(needs, widths, strict=True)]
            share = min((total - sum(widths)) / max(sum(lacking), 1e-9), 1)
            widths = [width + share * lack for width, lack in zip(widths, lacking, strict=True)]
        return [width * total / sum(widths) for width in widths]

    def _needs(self, column: TableColumn) -> list[float]:
        cells = max(self.width(one_line(text), style) for text, style in column.cells)
        heading_word = max(self.width(word, LABEL) for word in column.heading.split())
        least = min(cells, _NARROWEST_WORDS * self.size) if column.is_prose else cells
        ordinary = min(cells, 2 * _NARROWEST_WORDS * self.size)
        needs = (least, max(least, ordinary), cells, max(cells, self.width(column.heading, LABEL)))
        return [max(need, heading_word) + 2 * CELL_PADDING[0] + 0.5 for need in needs]
