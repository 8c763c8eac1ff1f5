"""What the labels in a file of holdings mean. A word inside a label never decides."""

import re
from collections.abc import Mapping
from functools import lru_cache

from data.portfolio.holdings import ASSET_KINDS
from data.reading.knowledge import LABELS

from .dates import is_date
from .glossary import key_of
from .vocabulary import plain, yes_or_no

Phrase = tuple[str, ...]

_STATUSES = {"performing": "Not in default", "defaulted": "In default"}
# By a column's role, what its labels can mean, and the words for each. The usual meaning is first.
MEANINGS: dict[str, dict[str, str]] = {
    "kind": {"credit": "Bonds and loans", "subordinated": "Subordinated bonds and loans"}
    | {str(kind): words for kind, words in ASSET_KINDS.items()},
    "seniority": {"senior": "Senior", "subordinated": "Subordinated"},
    "in_default": _STATUSES,
    "stage": _STATUSES,
    "side": {"long": "Long", "short": "Short"},
}
_LONGEST_PHRASE = 4
_OPPOSITES = {
    "defaulted": "performing",
    "performing": "defaulted",
    "subordinated": "senior",
    "senior": "subordinated",
}
# Loan systems write such a year where there is no date.
_NO_DATE = re.compile("0001|1899|1900|2999|9999")


def _phrase(label: str) -> Phrase:
    """The label's words, each in the singular. Letters and digits part, as in "Tier2"."""
    words = re.findall(r"[^\W\d_]+|\d+", plain(label).replace("&", " and "))
    return tuple(word.removesuffix("s") if len(word) > 3 else word for word in words)


def _phrases(lists: Mapping[str, str]) -> dict[Phrase, str]:
    return {_phrase(label): name for name, labels in lists.items() for label in labels.split(",")}


def _headers(headers: str) -> set[str]:
    return {key_of(header) for header in headers.split(",")}


_WHOLE = {role: _phrases(LABELS[role]) for role in (*MEANINGS, "sector")}
_OF_CREDIT = _phrases(LABELS["credit"]) | _WHOLE["seniority"]
_UNCLEAR = _phrases(LABELS["unclear"])
_OF_CREDIT_AS_KIND = {phrase: part for phrase, part in _OF_CREDIT.items() if phrase not in _UNCLEAR}
_OF_NPORT, _NPORT_HEADERS = _phrases(LABELS["nport"]["kind"]), _headers(LABELS["nport"]["headers"])
_ISSUER_HEADERS = _headers(LABELS["headers"]["of_issuers"])
_STATUS_HEADERS = _headers(LABELS["headers"]["of_status"])
_FLAGS, _FLAG_WORDS = _phrases(LABELS["flags"]), _phrase(LABELS["headers"]["of_flags"])


def is_status(header: str) -> bool:
    return key_of(header) in _STATUS_HEADERS


def meaning_of_yes(header: str) -> str:
    """What "Yes" means under a header such as "NPL flag". It is "" under any other header."""
    words = _phrase(re.sub("(?<=[a-z])(?=[A-Z])", " ", header))  # as in "isPerforming"
    return _FLAGS.get(tuple(word for word in words if word not in _FLAG_WORDS), "")


@lru_cache(maxsize=2**12)
def known_meaning(role: str, label: str, header: str = "") -> str:
    """The meaning of a label in a column with this role and header, or "" if it is not known."""
    phrase = _phrase(label)
    if role == "kind":
        return _kind(phrase, key_of(header))
    flag = yes_or_no(label)
    yes = meaning_of_yes(header)
    if flag is not None and yes in MEANINGS.get(role, ()):
        return yes if flag else _OPPOSITES[yes]
    if role == "seniority":
        return _seniority(phrase)
    if role == "in_default" and not is_status(header):
        if flag is not None:
            return "defaulted" if flag else "performing"
        if is_date(label) and not _NO_DATE.search(label):
            return "defaulted"
    return _WHOLE[role].get(phrase, "")


def _kind(phrase: Phrase, header: str) -> str:
    if header in _NPORT_HEADERS and phrase in _OF_NPORT:
        return _OF_NPORT[phrase]
    if header in _ISSUER_HEADERS and phrase == ("other",):
        return "credit"
    if phrase in _WHOLE["kind"]:
        return _WHOLE["kind"][phrase]
    parts = _parts_of_credit(phrase, _OF_CREDIT_AS_KIND)
    if "subordinated" in parts:
        return "subordinated"
    return "credit" if parts & {"products", "senior"} else ""


def _seniority(phrase: Phrase) -> str:
    parts = _parts_of_credit(phrase, _OF_CREDIT)
    return next((rank for rank in ("subordinated", "senior") if rank in parts), "")


def _parts_of_credit(words: Phrase, known: Mapping[Phrase, str]) -> set[str]:
    """The lists that the phrases of a loan's label are in. It is empty if a word is left over."""
    parts = set()
    while words:
        starts = (words[:length] for length in range(_LONGEST_PHRASE, 0, -1))
        longest = next((start for start in starts if start in known), None)
        if longest is None:
            return set()
        parts.add(known[longest])
        words = words[len(longest) :]
    return parts
