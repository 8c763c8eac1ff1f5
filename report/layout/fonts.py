"""How wide text is, and which font draws it in the PDF."""

import unicodedata
from functools import lru_cache
from itertools import groupby
from pathlib import Path

from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.pdfmetrics import getFont, registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont

CONDENSED = 0.9  # the proportions of DejaVu Sans Condensed, without two more font files
UNKNOWN = "\ufffd"
_DEJAVU = {False: "DejaVuSans", True: "DejaVuSans-Bold"}
# A PDF viewer supplies these itself. Each goes with the code page of the characters that it has.
_EAST_ASIAN = {"STSong-Light": "gbk", "HYGothic-Medium": "euc_kr"}
_OFFICE_SLACK = 1.02  # Office breaks the lines itself, and not exactly where we would


def _register() -> None:
    folder = Path(__file__).with_name("dejavu")
    for name in _DEJAVU.values():
        registerFont(TTFont(name, str(folder / f"{name}.ttf")))
    for name in _EAST_ASIAN:
        registerFont(UnicodeCIDFont(name))


_register()


@lru_cache(maxsize=4096)
def _glyph(character: str, bold: bool) -> tuple[str, str]:
    """The font for a character, and what it draws."""
    dejavu = _DEJAVU[bold]
    # DejaVu has Hebrew and Arabic, but they would come out backwards.
    is_left_to_right = unicodedata.bidirectional(character) not in ("R", "AL")
    if is_left_to_right and ord(character) in getFont(dejavu).face.charToGlyph:
        return dejavu, character
    fonts = (font for font, page in _EAST_ASIAN.items() if character.encode(page, "ignore"))
    return next(((font, character) for font in fonts), (dejavu, UNKNOWN))


def pdf_runs(text: str, bold: bool) -> list[tuple[str, str]]:
    """Stretches of one font each."""
    glyphs = (_glyph(character, bold) for character in text)
    return [
        (font, "".join(drawn for _, drawn in run))
        for font, run in groupby(glyphs, key=lambda glyph: glyph[0])
    ]


def font_caveat(runs: list[tuple[str, str]]) -> str:
    """What a page must say if it may not show all of this text."""
    caveats = []
    if any(font in _EAST_ASIAN for font, _ in runs):
        caveats.append("East Asian text shows only in a viewer that has such fonts.")
    if any(UNKNOWN in text for _, text in runs):
        caveats.append(f"{UNKNOWN} stands for a character that the font lacks.")
    return " ".join([*caveats, "The Excel file has the full text."]) if caveats else ""


@lru_cache(maxsize=20_000)
def pdf_width(text: str, bold: bool) -> float:
    """At a size of one point."""
    return CONDENSED * sum(stringWidth(run, font, 1) for font, run in pdf_runs(text, bold))


@lru_cache(maxsize=20_000)
def office_width(text: str, bold: bool) -> float:
    """Arial has Helvetica's widths. A character outside that font is taken to be square."""
    known = text.encode("cp1252", "ignore").decode("cp1252")
    width = stringWidth(known, "Helvetica-Bold" if bold else "Helvetica", 1)
    return _OFFICE_SLACK * (width + len(text) - len(known))
