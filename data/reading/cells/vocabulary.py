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
RATING = re.compile(NAMES["rating"])


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def yes_or_no(cell: str) -> bool | None:
    said = (word for word, marks in DEFAULTS["flags"].items() if re.fullmatch(marks, plain(cell)))
    return next((word == "yes" for word in said), None)


def key(words: list[str]) -> str:
    return plain("".join(words))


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
    # What is in brackets may change the meaning, as in "Debt (short-term)" or "Close (adj)".
    aside = words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", label)))
    outside = words_of(re.sub(r"[(\[].*?[)\]]", " ", label))
    tries = [words, aside + outside]
    tries += [[word for word in each if not is_money_word(word)] for each in tries]
    found = next((FIELDS[key(each)] for each in tries if key(each) in FIELDS), ("", 0))
    bare = key([word for word in outside if not is_money_word(word)])
    changes_it = re.search(r"(?i)\b(net|short|long|current|adj\w*|prev\w*|per)\b", " ".join(aside))
    if not found[0] and bare in FIELDS and not changes_it:
        found = FIELDS[bare][0], QUALIFIED
    return ("other", 0) if "%" in label and found[0] else found


@lru_cache(maxsize=1024)
def is_qualified(label: str) -> bool:
    """Whether a header has brackets that are neither a unit, a year nor a footnote's number."""
    return meaning(re.sub(r"(?i)\b(fy ?)?(19|20)\d\d\b|[(\[]\d[)\]]", "", label))[1] == QUALIFIED


def field_of(label: str) -> str:
    return meaning(label)[0]


def split_label(label: str, field_of: Callable[[str], str]) -> tuple[str, str]:
    """The name and the field in "AAPL.Close", "Acme - Market value", or a stack of lines."""
    first, *lines = label.splitlines() or [""]
    if len(lines) > 1 and field_of(first) in AFTER_A_NAME:
        return lines[-1], first
    label = re.sub(r"^\('(.*)', '(.*)'\)$", r"\1|\2", label)
    cuts = list(re.finditer(r"[\s_.|:(-]+", label))
    pairs = [(label[: cut.start()], label[cut.end() :]) for cut in cuts]
    # The longest field first, so that "Adj Close" is not read as "Close".
    for name, field in pairs + [(after, before) for before, after in reversed(pairs)]:
        # "Bid Price" names no issuer, though "LOW Price" does.
        if name and field_of(field) in AFTER_A_NAME and (name.isupper() or not field_of(name)):
            return name.rstrip(")") if "(" not in name else name, field
    return label, ""


def fields_in_title(title: str) -> set[str]:
    """The figures that a title, a sheet name or a file name mentions."""
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", title))[:40]
    found, start = set(), 0
    while start < len(words):
        for end in range(min(start + 5, len(words)), start, -1):
            field, _ = FIELDS.get(key(words[start:end]), ("", 0))
            if field and (len(key(words[start:end])) > 4 or key(words[start:end]) in SHORT_TITLES):
                found.add(field)
                start = end - 1
                break
        start += 1
    return found
