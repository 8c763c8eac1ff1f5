"""Our lengths, colours and type in python-pptx's terms."""

from typing import Any

from pptx.dml.color import RGBColor
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Length, Pt

from report.layout.elements import Box
from report.theme import OFFICE_FONT, TextStyle


def frame(box: Box) -> tuple[Length, Length, Length, Length]:
    """Return a box as the left, top, width and height that a new shape takes."""
    return Pt(box.left), Pt(box.top), Pt(box.width), Pt(box.height)


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])


def paint(fill: Any, colour: str) -> None:
    fill.solid()
    fill.fore_color.rgb = rgb(colour)


def set_font(font: Any, size: float, style: TextStyle) -> None:
    tenths = int(10 * size + 1e-6)  # PowerPoint shows sizes to a tenth of a point
    font.name = OFFICE_FONT
    font.size = Pt(tenths / 10)
    font.bold = style.bold
    font.color.rgb = rgb(style.colour)


def element(xml: str) -> Any:
    """Parse a piece of XML, for the few things that python-pptx has no method for."""
    return parse_xml(f"<root {nsdecls('a', 'c')}>{xml}</root>")[0]
