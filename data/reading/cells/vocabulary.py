"""What headers mean, in the vendors' and the languages' own spellings."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from data.issuers.issuer import DETAILS
from data.reading.knowledge import DEFAULTS, HEADERS, NAMES, any_of

from .units import is_money_word, words_of

DEBT_FIELDS = ("total_debt", "short_term_debt", "long_term_debt", "total_liabilities")
SHEET_FIELDS = (*DEBT_FIELDS, "current_liabilities")
EQUITY_FIELDS = ("market_cap", "price", "adjusted_price", "value")
FIGURES = {*EQUITY_FIELDS, *DEBT_FIELDS}
# The details that are read as they stand. The others are amounts, or say what those are in.
PLAIN_DETAILS = tuple(name for name, detail in DETAILS.items() if not detail.is_money)
DETAIL_FIELDS = {*DEBT_FIELDS, *PLAIN_DETAILS, "shares", "share_number"} - {"company"}
# Not "value", which would cut the "Equity" off every Bloomberg ticker.
AFTER_A_NAME = {*EQUITY_FIELDS, *DETAIL_FIELDS, *SHEET_FIELDS, "splits", "other"} - {"value"}
# Other words this short are too often tickers, or plain English as in "last year".
SHORT_TITLES = {"debt", "mcap", "kurs", "prix"}
# The rank of a header that is known only without its brackets. Any plain spelling beats it.
QUALIFIED = 1000
SUMMARY = any_of(NAMES["summaries"])
CHANGES_THE_MEANING = re.compile(r"(?i)\b(net|short|long|current|adj\w*|prev\w*|per)\b")
YEAR_OR_FOOTNOTE = re.compile(r"(?i)\b(fy ?)?(19|20)\d\d\b|[(\[]\d[)\]]")
RATING = re.compile(NAMES["rating"])


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def yes_or_no(cell: str) -> bool | None:
    """Reads a cell that flags a default. Returns None if it says neither yes nor no."""
    for answer, spellings in DEFAULTS["flags"].items():
        if re.fullmatch(spellings, plain(cell)):
            return answer == "yes"
    return None


def key(words: list[str]) -> str:
    """Joins a header's words into the form under which it is looked up."""
    return plain("".join(words))


# The field and the rank of each known spelling, by its key.
FIELDS = {key(words_of(DETAILS[name].title)): (name, 0) for name in PLAIN_DETAILS} | {
    key(words_of(spelling)): (field, rank)
    for field, spellings in HEADERS.items()
    for rank, spelling in enumerate(spellings)
}


@lru_cache(maxsize=2**15)
def meaning(label: str) -> tuple[str, int]:
    """The field that a header names, or "", and the rank of its spelling."""
    if not any(map(str.isalpha, label)):
        return "", 0
    words = words_of(label)
    # A wide table has thousands of headers, and few of them need the tries below.
    if not re.search(r"[(\[%]", label) and not any(map(is_money_word, words)):
        return FIELDS.get(key(words), ("", 0))
    field, rank = meaning_with_brackets_or_units(label, words)
    if field and "%" in label:
        return "other", 0
    return field, rank


def meaning_with_brackets_or_units(label: str, words: list[str]) -> tuple[str, int]:
    """Looks a header up whole, then without its units, and last without its brackets."""
    # What is in brackets may change the meaning, as in "Debt (short-term)" or "Close (adj)".
    inside = words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", label)))
    outside = words_of(re.sub(r"[(\[].*?[)\]]", " ", label))
    reordered = inside + outside
    for spelling in (words, reordered, without_units(words), without_units(reordered)):
        if key(spelling) in FIELDS:
            return FIELDS[key(spelling)]
    bare = key(without_units(outside))
    if bare in FIELDS and not CHANGES_THE_MEANING.search(" ".join(inside)):
        field, _ = FIELDS[bare]
        return field, QUALIFIED
    return "", 0


def without_units(words: list[str]) -> list[str]:
    return [word for word in words if not is_money_word(word)]


@lru_cache(maxsize=1024)
def is_qualified(label: str) -> bool:
    """Whether a header has brackets that are neither a unit, a year nor a footnote's number."""
    _, rank = meaning(YEAR_OR_FOOTNOTE.sub("", label))
    return rank == QUALIFIED


def field_of(label: str) -> str:
    return meaning(label)[0]


def split_label(label: str, field_of: Callable[[str], str]) -> tuple[str, str]:
    """The name and the field in "AAPL.Close", "Acme - Market value", or a stack of lines."""
    first, *lines = label.splitlines() or [""]
    if len(lines) > 1 and field_of(first) in AFTER_A_NAME:
        return lines[-1], first
    label = re.sub(r"^\('(.*)', '(.*)'\)$", r"\1|\2", label)  # pandas' ('Close', 'AAPL')
    cuts = list(re.finditer(r"[\s_.|:(-]+", label))
    name_first = [(label[: cut.start()], label[cut.end() :]) for cut in cuts]
    field_first = [(after, before) for before, after in reversed(name_first)]
    # The longest field first, so that "Adj Close" is not read as "Close".
    for name, field in name_first + field_first:
        if not name or field_of(field) not in AFTER_A_NAME:
            continue
        # "Bid Price" names no issuer, though "LOW Price" does.
        if name.isupper() or not field_of(name):
            whole_name = name if "(" in name else name.rstrip(")")
            return whole_name, field
    return label, ""


def fields_in_title(title: str) -> set[str]:
    """The figures that a title, a sheet name or a file name mentions."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", title)  # as in MarketCap2024
    words = words_of(spaced)[:40]
    found = set()
    while words:
        field, length = leading_field(words)
        if field:
            found.add(field)
        words = words[length:]
    return found


def leading_field(words: list[str]) -> tuple[str, int]:
    """Returns the field that the most leading words spell and their number, or else ("", 1)."""
    for length in range(min(5, len(words)), 0, -1):
        spelling = key(words[:length])
        if spelling in FIELDS and (len(spelling) > 4 or spelling in SHORT_TITLES):
            field, _ = FIELDS[spelling]
            return field, length
    return "", 1
