"""How wide text is, and which font draws it in the PDF."""

import unicodedata
from functools import lru_cache
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.pdfmetrics import getFont, registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont

CONDENSED = 0.9  # the proportions of DejaVu Sans Condensed, without two more font files
UNKNOWN = "\ufffd"
_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
# A PDF viewer supplies these itself. Each goes with the code page of the characters that it has.
_EAST_ASIAN = {"STSong-Light": "gbk", "HYGothic-Medium": "euc_kr"}
_OFFICE_SLACK = 1.02  # Office breaks the lines itself, and not exactly where we would


class Run(NamedTuple):
    """A stretch of text that one font draws."""

    font: str
    text: str


def _register() -> None:
    folder = Path(__file__).with_name("dejavu")
    for name in (_REGULAR, _BOLD):
        registerFont(TTFont(name, str(folder / f"{name}.ttf")))
    for name in _EAST_ASIAN:
        registerFont(UnicodeCIDFont(name))


_register()


@lru_cache(maxsize=4096)
def _glyph(character: str, bold: bool) -> Run:
    """Find the font for a character. One that no font has is replaced."""
    dejavu = _BOLD if bold else _REGULAR
    # DejaVu has Hebrew and Arabic, but they would come out backwards.
    is_left_to_right = unicodedata.bidirectional(character) not in ("R", "AL")
    if is_left_to_right and ord(character) in getFont(dejavu).face.charToGlyph:
        return Run(dejavu, character)
    for font, code_page in _EAST_ASIAN.items():
        if character.encode(code_page, "ignore"):
            return Run(font, character)
    return Run(dejavu, UNKNOWN)


def pdf_runs(text: str, bold: bool) -> list[Run]:
    """Split a text wherever the font changes."""
    glyphs = [_glyph(character, bold) for character in text]
    return [
        Run(font, "".join(glyph.text for glyph in in_one_font))
        for font, in_one_font in groupby(glyphs, key=attrgetter("font"))
    ]


def font_caveat(runs: list[Run]) -> str:
    """Return what a page must say if it may not show all of this text, and otherwise nothing."""
    caveats = []
    if any(run.font in _EAST_ASIAN for run in runs):
        caveats.append("East Asian text shows only in a viewer that has such fonts.")
    if any(UNKNOWN in run.text for run in runs):
        caveats.append(f"{UNKNOWN} stands for a character that the font lacks.")
    if caveats:
        caveats.append("The Excel file has the full text.")
    return " ".join(caveats)


@lru_cache(maxsize=20_000)
def pdf_width(text: str, bold: bool) -> float:
    """Return a text's width in the PDF, at a size of one point."""
    return CONDENSED * sum(stringWidth(run.text, run.font, 1) for run in pdf_runs(text, bold))


@lru_cache(maxsize=20_000)
def office_width(text: str, bold: bool) -> float:
    """Return a text's width on a slide, at a size of one point.

    Arial has Helvetica's widths. A character outside that font is taken to be square.
    """
    known = text.encode("cp1252", "ignore").decode("cp1252")
    width = stringWidth(known, "Helvetica-Bold" if bold else "Helvetica", 1)
    return _OFFICE_SLACK * (width + len(text) - len(known))
