"""The pack as 16:9 slides whose text, tables and charts can all be edited."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml.ns import qn
from pptx.util import Pt

from analysis.progress import Progress
from analysis.wording.formats import shortened
from report.content import document
from report.content.blocks import Document
from report.content.provenance import PRODUCT
from report.layout.elements import (
    CELL_PADDING,
    THIN_LINE,
    Dot,
    Element,
    Fill,
    Grid,
    Lines,
    Stroke,
    Text,
)
from report.layout.fonts import office_width
from report.layout.pagination import Medium, lay_out
from report.layout.typesetting import Typesetter
from report.pack import Pack
from report.text import one_line

from .chart import add_chart
from .shapes import element, frame, paint, rgb, set_font

MEDIUM = Medium(960, 540, Typesetter(10, office_width), legend_below=False)
_ALIGNMENT = {"left": PP_ALIGN.LEFT, "centre": PP_ALIGN.CENTER, "right": PP_ALIGN.RIGHT}
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # Office's "No Style, No Grid"
_NUMBER_FIELD = "{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}"


def write(pack: Pack, progress: Progress) -> bytes:
    content = document(pack)
    deck, pages = _empty_deck(content), lay_out(content, MEDIUM)
    for number, page in enumerate(pages, 1):
        shapes = deck.slides.add_slide(deck.slide_layouts[0]).shapes
        for each in page.elements:
            _add(shapes, each)
        progress(number / len(pages))
    buffer = io.BytesIO()
    deck.save(buffer)
    return buffer.getvalue()


def _empty_deck(content: Document) -> Any:
    """Widen python-pptx's 4:3 template, and keep only its layout that has just a title."""
    deck: Any = Presentation()
    stretch = Pt(MEDIUM.width) / deck.slide_width
    deck.slide_width, deck.slide_height = Pt(MEDIUM.width), Pt(MEDIUM.height)
    deck.element.sldSz.attrib.pop("type")
    for layout in [each for each in deck.slide_layouts if each.name != "Title Only"]:
        deck.slide_layouts.remove(layout)
    title, *others = deck.slide_master.placeholders
    title.left, title.top, title.width, title.height = frame(MEDIUM.title)
    for shape in others:
        shape.left, shape.width = round(stretch * shape.left), round(stretch * shape.width)
    # So that a slide which the analyst adds gets a title like the others.
    (style,) = deck.slide_master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
    style.set("algn", "l")
    style.find(qn("a:defRPr")).attrib.update({"sz": "2100", "b": "1"})

    about = deck.core_properties
    about.title = shortened(one_line(content.title), 255)
    about.subject = content.footer
    about.comments = content.mark
    about.author = about.last_modified_by = PRODUCT
    about.created = about.modified = datetime.now(UTC)
    return deck


def _add(shapes: Any, placed: Element) -> None:
    if isinstance(placed, Text):
        _text(shapes, placed)
    elif isinstance(placed, Fill):
        shape = shapes.add_shape(MSO_SHAPE.RECTANGLE, *frame(placed.box))
        paint(shape.fill, placed.colour)
        _drop_the_theme(shape)
    elif isinstance(placed, Dot):
        shape = shapes.add_shape(MSO_SHAPE.OVAL, *frame(placed.box))
        paint(shape.fill, placed.fill)
        _outline(shape, placed.outline)
    elif isinstance(placed, Stroke):
        shape = shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *map(Pt, [*placed.start, *placed.end]))
        _outline(shape, placed.colour)
        if placed.is_dashed:
            shape.line.dash_style = MSO_LINE.DASH
    elif isinstance(placed, Grid):
        _table(shapes, placed)
    else:
        add_chart(shapes, placed)


def _drop_the_theme(shape: Any) -> None:
    """Remove the theme's outline and shadow, which every new shape has."""
    shape.element.remove(shape.element.find(qn("p:style")))


def _outline(shape: Any, colour: str) -> None:
    _drop_the_theme(shape)
    shape.line.color.rgb = rgb(colour)
    shape.line.width = Pt(THIN_LINE)


def _text(shapes: Any, text: Text) -> None:
    shape = shapes.title if text.role == "title" else shapes.add_textbox(*frame(text.box))
    shape.left, shape.top, shape.width, shape.height = frame(text.box)
    body = shape.text_frame
    body.word_wrap = True
    body.auto_size = MSO_AUTO_SIZE.NONE
    body.vertical_anchor = MSO_ANCHOR.TOP
    body.margin_left = body.margin_right = body.margin_top = body.margin_bottom = 0
    _write(body, text.paragraphs)
    if text.role == "page number":
        (run,) = shape.element.xpath(".//a:r")
        run.tag = qn("a:fld")  # a field stays right when slides are moved
        run.attrib.update({"id": _NUMBER_FIELD, "type": "slidenum"})


def _write(body: Any, paragraphs: Sequence[Lines]) -> None:
    for position, each in enumerate(paragraphs):
        paragraph = body.paragraphs[0] if position == 0 else body.add_paragraph()
        paragraph.alignment = _ALIGNMENT[each.align]
        paragraph.line_spacing = Pt(each.line_height)
        paragraph.space_before = Pt(each.space_above)
        run = paragraph.add_run()
        run.text = "".join(each.lines).rstrip() or " "  # an empty run falls back to 18 points
        set_font(run.font, each.size, each.style)


def _table(shapes: Any, grid: Grid) -> None:
    shape = shapes.add_table(len(grid.rows), len(grid.widths), *frame(grid.box))
    table = shape.table
    table.horz_banding = False
    shape.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_TABLE
    for column, width in zip(table.columns, grid.widths, strict=True):
        column.width = Pt(width)
    for native, row in zip(table.rows, grid.rows, strict=True):
        native.height = Pt(row.height)
        colour, thickness = row.rule
        fill = f'<a:solidFill><a:srgbClr val="{colour[1:]}"/></a:solidFill>'
        bottom_border = f'<a:lnB w="{Pt(thickness)}">{fill}</a:lnB>'
        for cell, lines in zip(native.cells, row.cells, strict=True):
            cell.margin_left = cell.margin_right = Pt(CELL_PADDING.across)
            cell.margin_top = cell.margin_bottom = Pt(CELL_PADDING.down)
            cell.vertical_anchor = MSO_ANCHOR.BOTTOM if row.is_heading else MSO_ANCHOR.MIDDLE
            cell._tc.tcPr.append(element(bottom_border))
            _write(cell.text_frame, [lines])
