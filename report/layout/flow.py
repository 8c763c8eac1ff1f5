"""Blocks poured into a column. What does not fit stays in the queue for the next one."""

from collections import deque

from report.content.blocks import Block, Charts, KeyFigures, Paragraph, Table
from report.text import one_line
from report.theme import FIGURE, HEADING, LABEL, SUBHEADING, WASH

from .elements import LINE_SPACING, Box, Element, Fill, Grid, Lines, Plot, Text
from .typesetting import Typesetter

_GAP = 11
_CARD_GAP, _CARD_PADDING = 6, 7
_CHART_HEIGHTS = (18, 34)  # the least and the most, in body sizes
_LEGEND_WIDTH = 10.5  # in its own type size
_FEWEST_ROWS = 3


def pour(
    queue: deque[Block], column: Box, setter: Typesetter, legend_below: bool = False
) -> list[Element]:
    elements: list[Element] = []
    room = column
    while queue:
        block = queue[0]
        if isinstance(block, Paragraph):
            placed = _paragraphs(queue, room, setter)
        elif isinstance(block, Table):
            placed = _table(block, queue, room, setter)
        elif isinstance(block, KeyFigures):
            placed = _key_figures(block, queue, room, setter)
        else:
            placed = _charts(block, queue, room, setter, legend_below)
        if not placed:
            break
        elements += placed
        room = room.below(max(element.box.bottom for element in placed) + _GAP)
    return elements


def _text(room: Box, paragraphs: list[Lines]) -> Text:
    return Text(room._replace(height=sum(each.height for each in paragraphs)), paragraphs)


def _paragraphs(queue: deque[Block], room: Box, setter: Typesetter) -> list[Element]:
    paragraphs: list[Lines] = []
    left = room.height
    while queue and isinstance(paragraph := queue[0], Paragraph):
        style = paragraph.style
        space = setter.space_above(style) if paragraphs else 0
        most = int((left - space) / (LINE_SPACING * style.size * setter.size))
        # A heading needs some of its text beneath it.
        if most < (4 if style in (HEADING, SUBHEADING) else 1):
            break
        lines = setter.set(paragraph, room.width, most=most)._replace(space_above=space)
        rest = one_line(paragraph.text)[len("".join(lines.lines)) :]
        if rest and most < 2:
            break
        paragraphs.append(lines)
        left -= lines.height
        if rest:
            queue[0] = Paragraph(rest, style)
            break
        queue.popleft()
    return [_text(room, paragraphs)] if paragraphs else []


def _table(table: Table, queue: deque[Block], room: Box, setter: Typesetter) -> list[Element]:
    widths = setter.column_widths(table.columns, room.width)
    notes = setter.stack(table.notes, room.width)
    heading, total = setter.row(table.columns, widths, None), len(table.columns[0].cells)
    left = room.height - heading.height - sum(note.height for note in notes) - _GAP * bool(notes)
    rows = []
    for position in range(total):
        row = setter.row(table.columns, widths, position)
        if (left := left - row.height) < 0:
            break
        rows.append(row)
    if _FEWEST_ROWS < len(rows) < total:
        rows = rows[: max(total - _FEWEST_ROWS, _FEWEST_ROWS)]  # no lone row on the next page
    if not rows:
        return []

    queue.popleft()
    if len(rows) < total:
        rest = [column._replace(cells=column.cells[len(rows) :]) for column in table.columns]
        queue.appendleft(table._replace(columns=rest))
    rows.insert(0, heading)
    grid = Grid(room._replace(height=sum(row.height for row in rows)), widths, rows)
    return [grid, _text(room.below(grid.box.bottom + _GAP), notes)] if notes else [grid]


def _key_figures(
    block: KeyFigures, queue: deque[Block], room: Box, setter: Typesetter
) -> list[Element]:
    styles = (LABEL, FIGURE, LABEL)
    height = LINE_SPACING * setter.size * sum(style.size for style in styles) + 2 * _CARD_PADDING
    if height > room.height:
        return []
    queue.popleft()
    elements: list[Element] = []
    cards = room._replace(height=height).split(len(block.figures), _CARD_GAP)
    for card, figure in zip(cards, block.figures, strict=True):
        inside = card.inset(_CARD_PADDING, _CARD_PADDING)
        lines = [setter.fit(each, inside.width) for each in map(Paragraph, figure, styles)]
        elements += [Fill(card, WASH), Text(inside, lines)]
    return elements


def _charts(
    block: Charts, queue: deque[Block], room: Box, setter: Typesetter, legend_below: bool
) -> list[Element]:
    least, most = (setter.size * height for height in _CHART_HEIGHTS)
    if room.height < least:
        return []
    queue.popleft()
    room, size = room._replace(height=min(room.height, most)), LABEL.size * setter.size
    # One legend serves all the charts. It belongs to the first.
    if legend_below:
        axes = room._replace(height=room.height - 2 * size).split(len(block.charts), _GAP)
        legend, first = room.below(axes[0].bottom), room
    else:
        width = _LEGEND_WIDTH * size
        axes = room._replace(width=room.width - width).split(len(block.charts), _GAP)
        axes[1:] = [box._replace(left=box.left + width) for box in axes[1:]]
        height = 1.6 * size * (len(block.charts[0].lines) + 1)
        legend = Box(axes[0].right - 1.5 * size, room.top + 2.5 * size, width + 1.5 * size, height)
        first = axes[0]._replace(width=axes[0].width + width)
    plots = [
        Plot(box, chart, size, box, None) for box, chart in zip(axes, block.charts, strict=True)
    ]
    return [plots[0]._replace(box=first, legend=legend), *plots[1:]]
