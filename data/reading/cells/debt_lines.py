"""The lines of a balance sheet that add up to its debt, and those that only resemble them."""

import re

from .units import is_money_word, words_of
from .vocabulary import key

SHORT = "shortterm|current|st|duewithin(?:1|one)year|短期"
LONG = "longterm|noncurrent|lt|dueafter(?:1|one)year|长期"
CURRENT_PORTION = (
    r"current(portion|maturities|instal+ments)?(longterm|lt|noncurrent)(debt|borrowings|loans)"
    r"|(longterm|lt)debt(current(portion|maturities)?|duewithin(1|one)year)|一年内到期的非流动负债"
)
# Each kind with the term that it has when its header gives none. "" means that it is then no line.
KINDS = {
    "whole": (r"(financial|interestbearing)?debts?", ""),
    "loans": (r"(interestbearing)?(loans(and)?)?borrowings?|loans?|借款", ""),
    "bank loans": (r"(bank|term)(loans?|borrowings?|debt)|loanspayable", "long_term_debt"),
    "bonds": (
        r"bonds?(payable|issued)?|debentures|seniornotes|debtsecuritiesissued|应付债券",
        "long_term_debt",
    ),
    "convertibles": (r"convertible(notes|bonds|debt)", "long_term_debt"),
    "paper": (r"commercialpapers?", "short_term_debt"),
    "overdrafts": (r"(bank)?overdrafts?", "short_term_debt"),
}
LINE = re.compile(
    rf"(?:total)?(?P<before>{SHORT}|{LONG})??"
    rf"(?P<kind>{'|'.join(pattern for pattern, _ in KINDS.values())})"
    rf"(?P<after>{SHORT}|{LONG})?(?:portion|total)?"
)
OWED = re.compile(
    r"(?i)debt|borrow|loan|bond|debenture|(?<!re)lease|notes|paper|overdraft|financial.?liab|dette"
    r"|emprunt|schuld|anleihe|darlehen|deuda|préstamo|借款|债券|借入|社債"
)
NOT_OWED = re.compile(
    r"(?i)%|/ ?(total|equity|ebit|cap|share)|receiv|debtor|advances|asset"
    r"|invest|held|allowance|provision|doubtful|bad.?debt"
    r"|loans?.?(to|made|granted|given|loss)|(net|gross|customer).?loans|net.?debt|ratio\b|to.?equity"
    r"|expense|income|cost|issuance|repayment|proceeds|leasehold|应收"
)


def debt_line(label: str) -> tuple[str, str] | None:
    """The field that a line adds to, and its kind, which is "" for the whole of that field."""
    text = key([word for word in words_of(label) if not is_money_word(word)])
    if "%" in label:
        return None
    if re.fullmatch(CURRENT_PORTION, text.removeprefix("total")):
        return "short_term_debt", "current portion"
    if not (line := LINE.fullmatch(text)):
        return None
    kind = next(kind for kind, (words, _) in KINDS.items() if re.fullmatch(words, line["kind"]))
    field = KINDS[kind][1]
    if term := line["before"] or line["after"]:
        field = "short_term_debt" if re.fullmatch(SHORT, term) else "long_term_debt"
    # "Borrowings" would include a bank's loans, so the two are never added up.
    kind = {"whole": "", "bank loans": "loans"}.get(kind, kind)
    return (field, kind) if field else None


def sounds_like_debt(label: str) -> bool:
    return bool(OWED.search(label)) and not NOT_OWED.search(label)
