"""The currency and the unit that a label gives its figures: "Total debt (EUR m)"."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from data.issuers.units import UNITS
from data.reading import knowledge
from data.reference.currencies import MINOR_UNITS

SCALES = {
    word: UNITS[unit].scale
    for unit, words in knowledge.UNITS["scales"].items()
    for word in words.split()
}
CURRENCY_CODES: list[str] = knowledge.UNITS["currency_codes"].split()
CURRENCIES = {code.lower(): code for code in CURRENCY_CODES} | {
    word: code for code, words in knowledge.UNITS["currencies"].items() for word in words.split()
}
UNMISTAKABLE_WORDS = set(knowledge.UNITS["unmistakable"].split())
MONEY_WORDS = {*SCALES, *CURRENCIES, *knowledge.UNITS["fillers"].split()}
IDIOMS = {re.compile(idiom): word for idiom, word in knowledge.UNITS["idioms"].items()}


class Money(NamedTuple):
    """The unit and the currency in which figures are given.

    `scale` is 1e6 for millions, 1 for whole units, and None when nothing says.
    """

    scale: float | None = None
    currency: str = ""

    def __or__(self, fallback: "Money") -> "Money":
        if not fallback.scale and not fallback.currency:
            return self
        return Money(self.scale or fallback.scale, self.currency or fallback.currency)

    def to(self, scale: float | None) -> float:
        """The factor that brings figures to `scale`: 1 unless both units are known."""
        return self.scale / scale if self.scale and scale else 1.0


@lru_cache(maxsize=2**15)
def words_of(label: str) -> list[str]:
    """The words, with "EURm", "MEUR" and "TEUR" taken apart."""
    label = unicodedata.normalize("NFKC", label)
    words = []
    for idiom, word in IDIOMS.items():
        label = idiom.sub(word, label)
    for word in re.findall(r"US\$|[^\W_]+|[€£₹$¥]", label):
        lower = word.lower()
        if lower[:3] in CURRENCIES and lower[3:] in SCALES:
            words += [word[:3], word[3:]]
        elif lower[1:] in CURRENCIES and len(word) == 4 and lower[0] in "kmt":
            words += [lower[0].replace("t", "k"), word[1:]]
        else:
            words.append(word)
    return words


def is_money_word(word: str) -> bool:
    return word.lower() in MONEY_WORDS


def is_only_money(label: str) -> bool:
    return all(map(is_money_word, words_of(label))) and bool(words_of(label))


def without_unit(label: str) -> tuple[str, str]:
    """Splits "Acme (EUR m)" into "Acme" and "EUR m". The unit is "" if there is none."""
    parts = re.fullmatch(r"(.+?) ?[(\[]([^()]*)[)\]]", label)
    return (parts[1], parts[2]) if parts and is_only_money(parts[2]) else (label, "")


def per_year(label: str) -> int | None:
    """How many of the days, months or years that a label names make a year."""
    words = {word.lower() for word in words_of(label)}
    periods = knowledge.UNITS["periods"].items()
    return next((int(count) for count, names in periods if words.intersection(names.split())), None)


def is_unit(cell: str) -> bool:
    return is_only_money(cell) or (len(words_of(cell)) == 1 and bool(per_year(cell)))


def currency_code(text: str) -> str:
    code = unicodedata.normalize("NFKC", text).strip(" .")
    if code in MINOR_UNITS:
        return code
    return CURRENCIES.get(code.lower(), code.upper() if len(code) == 3 else code)


@lru_cache(maxsize=1024)
def money_in_label(label: str) -> Money:
    words = words_of(label)
    scales = {SCALES[word.lower()] for word in words if word.lower() in SCALES}
    codes = {currency_code(word) for word in words if word.lower() in CURRENCIES} - {""}
    if re.match(r"(?i)m[ _.]?cap", label):
        scales = {SCALES[word.lower()] for word in words[1:] if word.lower() in SCALES}
    scale = scales.pop() if len(scales) == 1 else None
    currency = codes.pop() if len(codes) == 1 else ""
    return Money(scale, currency)


def money_in_title(title: str) -> Money:
    """Finds the unit and the currency in a title or a file name.

    It is stricter than for a header, since here "M", "BN" and "NOK" may be tickers.
    """
    words = words_of(title)
    kept = []
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        spelt_out = word.lower() in UNMISTAKABLE_WORDS or word in ("GBp", "ZAc")
        in_a_phrase = is_money_word(before) or is_money_word(after)
        if spelt_out or in_a_phrase or before.lower() in {"currency", "cap", "debt", "liabilities"}:
            kept.append(word)
    return money_in_label(" ".join(kept))


@lru_cache(maxsize=1024)
def money_in_unit_cell(text: str) -> Money:
    """Reads a cell of a column of units, which may be a word or a multiplier such as 1000."""
    cell = re.sub("[, ]", "", text).lower()
    scales = (each.scale for unit, each in UNITS.items() if cell in (unit, f"{each.scale:.0f}"))
    return Money(next(scales, None)) | money_in_label(text)
