"""The agencies' long-term ratings as notches on one ladder, from AAA at 1 to default at 22."""

import re
from functools import lru_cache

_LETTERS = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C D"
_MOODYS = "Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2 Ba3 B1 B2 B3 Caa1 Caa2 Caa3 Ca C"
LADDER = tuple(_LETTERS.split())
LAST_INVESTMENT_GRADE = LADDER.index("BBB-") + 1
DEFAULT = LADDER.index("D") + 1

_NOTCHES = {
    symbol: notch
    for ladder in (_LETTERS, _MOODYS)
    for notch, symbol in enumerate(ladder.upper().split(), start=1)
}
# Moody's bands with no number stand for their middle notch.
_NOTCHES |= {band: _NOTCHES[f"{band}2"] for band in ("BAA", "BA", "CAA")}
_NOTCHES |= {"SD": DEFAULT, "RD": DEFAULT}
_NO_RATING = {"NR", "WR", "WD", "N.R.", "NOT RATED", "UNRATED", "WITHDRAWN"}

# What agencies and terminals print around a symbol: provisional, unsolicited, a watch, an outlook.
_REMARK = (
    r"\*[+-]?|U|PI|EXP|-PD|/LD|(?:CREDIT ?)?WATCH|CW|RW[NPE]?|RUR|OUTLOOK|STABLE|STA|"
    r"NEG(?:ATIVE)?|POS(?:ITIVE)?|DEV(?:ELOPING)?|EVOLVING|"
    r"(?:ON |UNDER )?REVIEW|(?:FOR )?(?:POSSIBLE )?(?:DOWN|UP)GRADE|[▲▼↑↓]"
)
_WRITTEN = re.compile(
    rf"(?:\(P\) ?)?(?P<symbol>[A-DRS]{{1,3}}[123+-]?)(?:[ /,(]*(?:{_REMARK})\)?)*"
)
# S&P and Fitch print the short-term rating after the long-term one, as in BB+/Stable/B.
_ONLY_SHORT_TERM = r"A-[123]\+?|A1\+|F-?[123]\+?|P-?[123]|NP"
_SHORT_TERM = re.compile(rf"(?<=/) ?(?:{_ONLY_SHORT_TERM}|B|C)$")
_ON_BOTH_SCALES = {"A1", "A2", "A3", "B", "C", "D"}
# DBRS writes BBB (high) for BBB+.
_HIGH, _LOW = re.compile(r" ?\((?:HIGH|H)\)"), re.compile(r" ?\((?:LOW|L)\)")


@lru_cache(maxsize=4096)
def notch_of(written: str) -> int | None:
    """The notch of a rating in S&P's, Moody's or Fitch's spelling, or None if it is no such thing.

    Of several, as in "Baa3/BB+", it is the worst.
    """
    text = _plain(written)
    if found := _WRITTEN.fullmatch(text):
        return _NOTCHES.get(found["symbol"])
    if "/" not in text:
        return None
    parts = (part for part in _SHORT_TERM.sub("", text).split("/") if part.strip())
    return max(filter(None, map(notch_of, parts)), default=None)


def is_no_rating(written: str) -> bool:
    """Whether the text says that the agency gives no rating, or has withdrawn it."""
    return _plain(written) in _NO_RATING


def is_on_scale(written: str) -> bool:
    """Whether an agency might have written it: a long-term rating, or that it gives none."""
    return notch_of(written) is not None or is_no_rating(written)


def is_short_term(written: str) -> bool:
    return bool(re.fullmatch(_ONLY_SHORT_TERM, _plain(written)))


def may_be_short_term(written: str) -> bool:
    return _plain(written) in _ON_BOTH_SCALES


def is_moodys(written: str) -> bool:
    """Whether only Moody's spells a rating so."""
    symbol = _symbol(written)
    if symbol == "AAA":
        return "Aaa" in written
    return symbol in _NOTCHES and symbol not in (*LADDER, "SD", "RD")


def is_in_letters(written: str) -> bool:
    """Whether a rating is spelt as S&P and Fitch do, and Moody's does not."""
    is_shared = _symbol(written) == "C" or written.strip() == "aaa"
    return _symbol(written) in _NOTCHES and not is_moodys(written) and not is_shared


def _symbol(written: str) -> str:
    found = _WRITTEN.fullmatch(_plain(written))
    return found["symbol"] if found else ""


def symbol_of(notch: float) -> str:
    """S&P's symbol for the nearest notch, from AAA to C."""
    return LADDER[min(max(round(notch), 1), DEFAULT - 1) - 1]


def _plain(written: str) -> str:
    text = re.sub("[−–‑]", "-", " ".join(written.upper().split()))
    return _LOW.sub("-", _HIGH.sub("+", text))
