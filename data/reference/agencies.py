"""The rating agencies, each under one name however a file spells it."""

import re
from functools import lru_cache

MOODYS = "Moody's"
_SPELLINGS = {
    "S&P": r"s ?(?:and |n)?p(?:gr|gi)?|standard (?:and )?poor ?s?",
    MOODYS: r"moody ?s?|mdys?|mis",
    "Fitch": r"fitch(?:ratings)?|ftc",
    "DBRS": r"(?:morningstar )?dbrs(?: morningstar)?",
    "Egan-Jones": r"egan ?jones|ejr",
    "KBRA": r"kbra|kroll",
    "JCR": r"jcr|japan credit",
}
_PATTERNS = {name: re.compile(rf"\b(?:{spelt})\b") for name, spelt in _SPELLINGS.items()}
_AFTER_A_NAME = re.compile(r"( (ratings?|agency|services?|inc|ltd|llc|gmbh|ag|sa))+$")


def plain_words(text: str) -> str:
    """The words in lower case, with one space between them."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    parted = re.sub(r"\brating(?=[a-z]{2})", "rating ", parted.casefold())  # as in "ratingdate"
    return " ".join(re.findall(r"[^\W_]+", parted))


@lru_cache(maxsize=4096)
def agency_in(text: str) -> str:
    """The well-known agency that a header or a cell mentions, or ""."""
    words = plain_words(text)
    return next((name for name, pattern in _PATTERNS.items() if pattern.search(words)), "")


def without_agencies(text: str) -> list[str]:
    """The words that are no part of an agency's name."""
    words = plain_words(text)
    for pattern in _PATTERNS.values():
        words = pattern.sub(" ", words)
    return words.split()


@lru_cache(maxsize=4096)
def agency_called(written: str) -> str:
    """Returns the name under which an agency is stored: in capitals, if it is not well known."""
    return agency_in(written) or _AFTER_A_NAME.sub("", plain_words(written.upper())).upper()
