"""The pack as a PDF on A4 landscape."""

import io
import threading
from collections.abc import Sequence

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from analysis.progress import Progress
from report.content import document
from report.content.provenance import PRODUCT
from report.layout.elements import (
    CELL_PADDING,
    THIN_LINE,
    Box,
    Dot,
    Element,
    Fill,
    Grid,
    Lines,
    Stroke,
    Text,
)
from report.layout.fonts import font_caveat, pdf_width
from report.layout.pagination import Medium, lay_out
from report.layout.typesetting import Typesetter
from report.pack import Pack
from report.text import one_line
from report.theme import NOTE, WARNING

from .chart import draw_chart
from .pen import ALIGNMENT, Pen

MEDIUM = Medium(A4[1], A4[0], Typesetter(9, pdf_width), legend_below=True)
# Saving cuts subsets from font objects that the whole process shares, each with one read position.
_saving = threading.Lock()


def write(pack: Pack, progress: Progress) -> bytes:
    content, buffer = document(pack), io.BytesIO()
    canvas = Canvas(buffer, pagesize=(MEDIUM.width, MEDIUM.height), lang="en")
    canvas.setTitle(one_line(content.title))
    canvas.setSubject(content.footer)
    canvas.setAuthor("")
    canvas.setCreator(PRODUCT)

    pages = lay_out(content, MEDIUM)
    for number, page in enumerate(pages, 1):
        pen = Pen(canvas, MEDIUM.height)
        for element in page.elements:
            _draw(pen, element)
        if caveat := font_caveat(pen.runs):
            corner = (MEDIUM.footer.left, MEDIUM.footer.top - 4)
            pen.text(caveat, corner, NOTE.size * MEDIUM.setter.size, WARNING)
        if page.bookmark:
            canvas.bookmarkPage(str(number))
            canvas.addOutlineEntry(page.bookmark, str(number))
        canvas.showPage()
        progress(number / len(pages))
    with _saving:
        canvas.save()
    return buffer.getvalue()


def _draw(pen: Pen, element: Element) -> None:
    box = element.box
    if isinstance(element, Text):
        _paragraphs(pen, box, element.paragraphs)
    elif isinstance(element, Fill):
        middle = box.top + box.height / 2
        pen.line([(box.left, middle), (box.right, middle)], element.colour, box.height)
    elif isinstance(element, Dot):
        pen.dot(element)
    elif isinstance(element, Stroke):
        dashes = (4, 3) if element.is_dashed else ()
        pen.line([element.start, element.end], element.colour, THIN_LINE, dashes)
    elif isinstance(element, Grid):
        _grid(pen, element)
    else:
        draw_chart(pen, element)


def _paragraphs(pen: Pen, box: Box, paragraphs: Sequence[Lines]) -> None:
    y = box.top
    for paragraph in paragraphs:
        x = box.left + ALIGNMENT[paragraph.align] * box.width
        y += paragraph.space_above
        for line in paragraph.lines:
            middle = y + paragraph.line_height / 2
            pen.text(line.rstrip(), (x, middle), paragraph.size, paragraph.style, paragraph.align)
            y += paragraph.line_height


def _grid(pen: Pen, grid: Grid) -> None:
    top = grid.box.top
    for row in grid.rows:
        left = grid.box.left
        for cell, width in zip(row.cells, grid.widths, strict=True):
            inside = Box(left, top, width, row.height).inset(*CELL_PADDING)
            spare = inside.height - cell.height
            # A heading sits at the foot of its cell, and any other text in the middle.
            space_above = spare if row.is_heading else spare / 2
            _paragraphs(pen, inside.below(inside.top + space_above), [cell])
            left += width
        top += row.height
        colour, thickness = row.rule
        pen.line([(grid.box.left, top), (grid.box.right, top)], colour, thickness)
