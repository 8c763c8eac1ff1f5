"""The lines of a balance sheet that add up to its debt, and those that only resemble them."""

import re

from data.reading.knowledge import DEBT, any_of

from .units import is_money_word, words_of
from .vocabulary import key

TERM = f"{DEBT['short_term']}|{DEBT['long_term']}"
LINE = re.compile(
    rf"(?:total)?(?P<before>{TERM})??(?P<kind>{'|'.join(line['words'] for line in DEBT['lines'])})"
    rf"(?P<after>{TERM})?(?:{DEBT['endings']})?"
)
CURRENT_PORTION = any_of(DEBT["current_portion"])
OWED, NOT_OWED = any_of(DEBT["sounds_owed"]), any_of(DEBT["not_owed"])


def debt_line(label: str) -> tuple[str, str] | None:
    """The field that a line adds to, and its kind, which is "" for the whole of that field."""
    text = key([word for word in words_of(label) if not is_money_word(word)])
    if "%" in label:
        return None
    if CURRENT_PORTION.fullmatch(text.removeprefix("total")):
        return "short_term_debt", "current portion"
    if not (found := LINE.fullmatch(text)):
        return None
    line = next(line for line in DEBT["lines"] if re.fullmatch(line["words"], found["kind"]))
    term = line.get("term")
    if said := found["before"] or found["after"]:
        term = "short" if re.fullmatch(DEBT["short_term"], said) else "long"
    return (f"{term}_term_debt", line["kind"]) if term else None


def sounds_like_debt(label: str) -> bool:
    return bool(OWED.search(label)) and not NOT_OWED.search(label)
