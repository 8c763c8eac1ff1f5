"""Blocks placed down one column of a page.

Each function takes from the front of a queue as much as fits the `room` that is left, and returns
what to draw for it. What does not fit stays in the queue, for the next column or page.
"""

from collections import deque

from analysis.watch.rating_map import RatingMap
from report.content.blocks import Block, Charts, KeyFigures, Paragraph, Table
from report.text import one_line
from report.theme import FIGURE, HEADING, LABEL, SUBHEADING, WASH

from .elements import LINE_SPACING, Box, Element, Fill, Grid, Lines, Plot, Text
from .rating_plot import rating_plot
from .typesetting import Typesetter

# In points.
_GAP = 11
_CARD_GAP = 6
_CARD_PADDING = 7
# In multiples of the type size.
_LOWEST_CHART = 18
_TALLEST_CHART = 34
_LEGEND_WIDTH = 10.5
# So that no heading, line or row is left alone at the foot or the head of a page.
_FEWEST_LINES_FOR_A_HEADING = 4
_FEWEST_LINES_BEFORE_A_BREAK = 2
_FEWEST_ROWS = 3


def fill_column(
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
        elif isinstance(block, RatingMap):
            placed = _rating_map(block, queue, room, setter)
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
    """Place a run of paragraphs as one text. The last may be split."""
    placed: list[Lines] = []
    height_left = room.height
    while queue and isinstance(paragraph := queue[0], Paragraph):
        style = paragraph.style
        space = setter.space_above(style) if placed else 0
        most_lines = int((height_left - space) / (LINE_SPACING * style.size * setter.size))
        fewest_lines = _FEWEST_LINES_FOR_A_HEADING if style in (HEADING, SUBHEADING) else 1
        if most_lines < fewest_lines:
            break
        lines = setter.wrap(paragraph, room.width, most_lines=most_lines)
        lines = lines._replace(space_above=space)
        characters_placed = sum(len(line) for line in lines.lines)
        rest = one_line(paragraph.text)[characters_placed:]
        if rest and most_lines < _FEWEST_LINES_BEFORE_A_BREAK:
            break
        placed.append(lines)
        height_left -= lines.height
        if rest:
            queue[0] = Paragraph(rest, style)
            break
        queue.popleft()
    return [_text(room, placed)] if placed else []


def _table(table: Table, queue: deque[Block], room: Box, setter: Typesetter) -> list[Element]:
    """Place the headings, as many rows as fit, and the notes."""
    widths = setter.column_widths(table.columns, room.width)
    headings = setter.heading_row(table.columns, widths)
    notes = setter.stack(table.notes, room.width)
    height_left = room.height - headings.height - sum(note.height for note in notes)
    if notes:
        height_left -= _GAP

    rows, row_count = [], len(table.columns[0].cells)
    for position in range(row_count):
        row = setter.row(table.columns, widths, position)
        height_left -= row.height
        if height_left < 0:
            break
        rows.append(row)
    if not rows:
        return []

    queue.popleft()
    if len(rows) < row_count:
        rows = rows[: max(row_count - _FEWEST_ROWS, _FEWEST_ROWS)]
        rest = [column._replace(cells=column.cells[len(rows) :]) for column in table.columns]
        queue.appendleft(table._replace(columns=rest))
    rows = [headings, *rows]
    grid = Grid(room._replace(height=sum(row.height for row in rows)), widths, rows)
    if not notes:
        return [grid]
    return [grid, _text(room.below(grid.box.bottom + _GAP), notes)]


def _key_figures(
    block: KeyFigures, queue: deque[Block], room: Box, setter: Typesetter
) -> list[Element]:
    text_height = LINE_SPACING * setter.size * (LABEL.size + FIGURE.size + LABEL.size)
    height = text_height + 2 * _CARD_PADDING
    if height > room.height:
        return []
    queue.popleft()
    elements: list[Element] = []
    cards = room._replace(height=height).split(len(block.figures), _CARD_GAP)
    for card, figure in zip(cards, block.figures, strict=True):
        inside = card.inset(_CARD_PADDING, _CARD_PADDING)
        lines = [
            setter.fit(Paragraph(figure.label, LABEL), inside.width),
            setter.fit(Paragraph(figure.value, FIGURE), inside.width),
            setter.fit(Paragraph(figure.detail, LABEL), inside.width),
        ]
        elements += [Fill(card, WASH), Text(inside, lines)]
    return elements


def _rating_map(
    picture: RatingMap, queue: deque[Block], room: Box, setter: Typesetter
) -> list[Element]:
    if room.height < setter.size * _LOWEST_CHART:
        return []
    queue.popleft()
    return rating_plot(picture, room, setter)


def _charts(
    block: Charts, queue: deque[Block], room: Box, setter: Typesetter, legend_below: bool
) -> list[Element]:
    """Place the charts side by side. One legend serves them all, and belongs to the first."""
    if room.height < setter.size * _LOWEST_CHART:
        return []
    queue.popleft()
    room = room._replace(height=min(room.height, setter.size * _TALLEST_CHART))
    size = LABEL.size * setter.size
    if legend_below:
        return _legend_below(block, room, size)
    return _legend_beside(block, room, size)


def _legend_below(block: Charts, room: Box, size: float) -> list[Element]:
    boxes = room._replace(height=room.height - 2 * size).split(len(block.charts), _GAP)
    plots: list[Element] = [
        Plot(room, block.charts[0], size, boxes[0], legend=room.below(boxes[0].bottom))
    ]
    for chart, box in zip(block.charts[1:], boxes[1:], strict=True):
        plots.append(Plot(box, chart, size, box, legend=None))
    return plots


def _legend_beside(block: Charts, room: Box, size: float) -> list[Element]:
    width = _LEGEND_WIDTH * size
    boxes = room._replace(width=room.width - width).split(len(block.charts), _GAP)
    overlap = 1.5 * size  # with the first chart's empty right margin
    height = 1.6 * size * (len(block.charts[0].lines) + 1)
    legend = Box(boxes[0].right - overlap, room.top + 2.5 * size, width + overlap, height)
    with_legend = boxes[0]._replace(width=boxes[0].width + width)
    plots: list[Element] = [Plot(with_legend, block.charts[0], size, boxes[0], legend)]
    for chart, box in zip(block.charts[1:], boxes[1:], strict=True):
        box = box._replace(left=box.left + width)
        plots.append(Plot(box, chart, size, box, legend=None))
    return plots
