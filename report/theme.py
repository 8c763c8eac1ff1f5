"""The pack's colours and type."""

from typing import NamedTuple

INK = "#18222E"
MUTED = "#5A6675"
ACCENT = "#1D5C96"
CAUTION = "#A04A00"
CAUTION_WASH = "#FDEBD3"
WASH = "#F3F5F8"
WHITE = "#FFFFFF"
RULE = "#D9DFE7"
OFFICE_FONT = "Arial"


class TextStyle(NamedTuple):
    """How text looks. `size` is a multiple of the body's size, and `space_above` of its own."""

    size: float = 1.0
    colour: str = INK
    bold: bool = False
    space_above: float = 0.35


TITLE = TextStyle(2.1, bold=True)
SUBTITLE = TextStyle(1.05, MUTED)
LEAD = TextStyle(1.2)
RECOMMENDATION = TextStyle(1.2, ACCENT, bold=True)
HEADING = TextStyle(1.0, ACCENT, bold=True, space_above=1.1)
SUBHEADING = TextStyle(bold=True, space_above=0.8)
BODY = TextStyle()
STRONG = TextStyle(bold=True)
WARNING = TextStyle(colour=CAUTION)
MARK = TextStyle(colour=CAUTION, bold=True)
LABEL = TextStyle(0.9, MUTED, space_above=0.1)
NOTE = TextStyle(0.85, MUTED)
FIGURE = TextStyle(1.45, bold=True, space_above=0.1)


def tint(colour: str, strength: float) -> str:
    """Mix a colour with white. A `strength` of 1 leaves it as it is."""
    mixed = (round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:]))
    return "#" + bytes(mixed).hex()
