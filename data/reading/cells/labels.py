"""What the labels in a file of holdings mean. A word inside a label never decides."""

import re
from collections.abc import Mapping
from functools import lru_cache

from data.portfolio.holdings import ASSET_KINDS
from data.reading.knowledge import EXPOSURES, LABELS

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
# Basel counts a loan that is more than this many days past due as in default.
_MOST_DAYS_PAST_DUE = 90
_DAYS_PAST_DUE = re.compile(rf"\b({EXPOSURES['clues']['days_past_due']})\b")
_SUBORDINATION = re.compile(rf"\b({EXPOSURES['clues']['subordination']})\b")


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
_OF_CIC = {code: kind for kind, codes in LABELS["cic"]["kind"].items() for code in codes.split()}
_CIC_HEADERS = _headers(LABELS["cic"]["headers"])
_ANSWERS = _phrases(LABELS["answers"])
_ISSUER_HEADERS = _headers(LABELS["headers"]["of_issuers"])
_STATUS_HEADERS = _headers(LABELS["headers"]["of_status"])
_FLAGS, _FLAG_WORDS = _phrases(LABELS["flags"]), _phrase(LABELS["headers"]["of_flags"])


def is_status(header: str) -> bool:
    return key_of(header) in _STATUS_HEADERS


def flag_in(cell: str) -> bool | None:
    """Reads yes or no, also as a cross or in another language. It is None for any other cell."""
    answer = _ANSWERS.get(_phrase(cell))
    return answer == "yes" if answer else yes_or_no(cell)


def words_in_header(header: str) -> str:
    """The header as plain words, which are parted at a capital or a digit: "isSub", "IFRS9"."""
    parted = re.sub("(?<=[a-z])(?=[A-Z])", " ", header)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain(parted)))


def meaning_of_yes(header: str) -> str:
    """What "Yes" means under a header such as "NPL flag". It is "" under any other header."""
    words = _phrase(words_in_header(header))
    return _FLAGS.get(tuple(word for word in words if word not in _FLAG_WORDS), "")


@lru_cache(maxsize=2**12)
def known_meaning(role: str, label: str, header: str = "") -> str:
    """The meaning of a label in a column with this role and header, or "" if it is not known."""
    phrase = _phrase(label)
    if role == "kind" and key_of(header) in _CIC_HEADERS:
        return _kind_of_cic(label.upper())
    if role == "kind":
        return _kind(phrase, key_of(header))
    if role == "in_default" and label.isdecimal() and _counts_days(header):
        return "defaulted" if float(label) > _MOST_DAYS_PAST_DUE else "performing"
    flag = flag_in(label)
    yes = meaning_of_yes(header)
    if flag is not None and yes in MEANINGS.get(role, ()):
        return yes if flag else _OPPOSITES[yes]
    if role == "seniority":
        if flag is not None and _SUBORDINATION.search(words_in_header(header)):
            return "subordinated" if flag else "senior"
        return _seniority(phrase)
    if role == "in_default" and not is_status(header):
        if flag is not None:
            return "defaulted" if flag else "performing"
        if is_date(label) and not _NO_DATE.search(label):
            return "defaulted"
    return _WHOLE[role].get(phrase, "")


def _counts_days(header: str) -> bool:
    """Whether a header is of days past due. One with a number, as in "DPD 90+", is of flags."""
    words = words_in_header(header)
    is_of_flags = bool(re.search(r"\d|\b(flag|flg|ind|indicator)\b", words))
    return bool(_DAYS_PAST_DUE.search(words)) and not is_of_flags


def _kind_of_cic(code: str) -> str:
    """Reads a Solvency II code such as DE28: a country, a category and a subcategory."""
    if len(code) != 4:
        return ""
    return _OF_CIC.get(code[2:]) or _OF_CIC.get(code[2], "")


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
