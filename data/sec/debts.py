"""A filing's debt, from tags of which some are totals and some are parts.

Debt is short-term borrowings, plus the maturing and the non-current parts of long-term debt. A
tagged total wins over the parts that it covers. The SEC does not say whether a figure is from the
balance sheet or from a note, so where the tags can be read in two ways, the result has a doubt.
"""

import math
from dataclasses import dataclass, replace

from data.issuers.provenance import rounded_millions

from .facts import NOTHING, TAGS, Amount, Filing

_SAME_LOAN = 0.015  # how far a loan's face value may be from its value net of costs
_SAME_FIGURE = 0.001
_ROUNDING = 1.01
_WORTH_A_WARNING = 0.02  # how far two readings of the tags may differ in silence
_FACE_VALUE_AND_LEASES = 1.2  # how far these may lift a note's total above the balance sheet's
_DEPOSITS_OF_A_BANK = 0.2  # as a share of its liabilities

BANK = "is a bank's, whose borrowings leave out its deposits"
_UNTAGGED = "has no standard tag for debt, which need not mean that there is none"
_SHORT_TERM_ONLY = "tags short-term debt, but not its larger long-term debts"
_IMPOSSIBLE = "tags a debt that is negative or above its total liabilities"
_KINDS_ONLY = "tags kinds of debt but no total, so their sum may miss a loan or count one twice"


@dataclass(frozen=True)
class Debts:
    """The total, short-term and long-term debt of one filing, as far as its tags give them.

    `why_missing` says why there is no total, and `doubt` why the total may be wrong. Both are
    worded to follow "The balance sheet of 2024-03-31".
    """

    total: Amount | None = None
    short: Amount | None = None
    long: Amount | None = None
    why_missing: str = ""
    doubt: str = ""


def debts_of(filing: Filing) -> Debts:
    liabilities = total_liabilities(filing)
    owed = liabilities.value if liabilities else math.inf
    if filing.value("deposits") > _DEPOSITS_OF_A_BANK * owed:
        return Debts(why_missing=BANK)
    if "current_liabilities" in filing.lines:
        from_parts = _classified(filing, owed - filing.value("current_liabilities"))
    else:
        from_parts = _unclassified(filing)
    debts = _with_tagged_total(from_parts, filing)
    for amount in (debts.total, debts.short, debts.long):
        if amount and not 0 <= amount.value <= owed * _ROUNDING:
            return Debts(why_missing=_IMPOSSIBLE)
    if debts.total and debts.total.value == 0:
        return replace(debts, short=NOTHING, long=NOTHING)
    return debts


def total_liabilities(filing: Filing) -> Amount | None:
    """The tagged total, or else the assets less every kind of equity."""
    if "liabilities" in filing.lines:
        return filing.lines["liabilities"]
    if "equity" in filing.lines:
        equity = filing.value("equity")
    elif "owners_equity" in filing.lines:
        equity = filing.value("owners_equity") + filing.value("minorities")
    else:
        return None
    return Amount(filing.value("assets") - (equity + filing.value("temporary_equity")), ())


def _classified(filing: Filing, noncurrent_liabilities: float) -> Debts:
    """The debt of a balance sheet that sets current liabilities apart from the rest."""
    short = _short_term(filing)
    has_only_all_long = not filing.value("noncurrent") and (
        filing.value("all_long") > filing.value("noncurrent_kinds")
    )
    if has_only_all_long:
        return _from_all_long(filing, noncurrent_liabilities)
    if debts := _from_noncurrent(filing):
        return debts
    if not short.value:
        return Debts(why_missing=_UNTAGGED)
    # Debt turns current before a default. Otherwise the long-term debt may have a custom tag.
    if noncurrent_liabilities - filing.value("operating_leases") > short.value:
        return Debts(short=short, why_missing=_SHORT_TERM_ONLY)
    return Debts(short, short, NOTHING)


def _unclassified(filing: Filing) -> Debts:
    """The debt of a balance sheet with no current liabilities, such as a REIT's or an insurer's."""
    all_long, kinds = filing.lines.get("all_long"), filing.lines.get("kinds")
    borrowings = _borrowings(filing)
    largest_kind = max(filing.tagged[tag] for tag in kinds.tags) if kinds else 0
    # Some filers use the tag of all long-term debt for one loan. No total is below its own part.
    largest_part = max(filing.value("noncurrent"), largest_kind / _FACE_VALUE_AND_LEASES)
    has_both_totals = "short" in filing.lines and "noncurrent" in filing.lines
    if all_long and all_long.value > largest_part and not has_both_totals:
        total = all_long.plus(borrowings)
        if kinds and kinds.value > total.value:
            return Debts(total, doubt=_doubt(total, kinds))
        # Current debt that is not broken down may be the maturing part, which is counted already.
        may_be_maturing = not filing.lines.keys() & {"maturing", "borrowings"}
        return Debts(total, doubt=_doubt(total, all_long) if may_be_maturing else "")
    if kinds and "noncurrent" not in filing.lines:
        is_one_of_the_kinds = any(filing.tagged[tag] == borrowings.value for tag in kinds.tags)
        return Debts(kinds if is_one_of_the_kinds else kinds.plus(borrowings), doubt=_KINDS_ONLY)
    if debts := _from_noncurrent(filing):
        return Debts(debts.total, doubt=debts.doubt)
    if _short_term(filing).value:
        return Debts(why_missing=_SHORT_TERM_ONLY)
    return Debts(all_long) if all_long else Debts(why_missing=_UNTAGGED)


def _from_noncurrent(filing: Filing) -> Debts | None:
    """Short-term plus non-current debt, checked against the tag of all long-term debt."""
    long = filing.lines.get("noncurrent") or filing.lines.get("noncurrent_kinds")
    if long is None:
        return None
    short, all_long = _short_term(filing), filing.lines.get("all_long", NOTHING)
    summed = short.plus(long)
    is_all_noncurrent = all_long.value == long.value and "short" not in filing.lines
    if is_all_noncurrent and 0 < filing.value("maturing") < long.value:
        # Maturing debt and commercial paper that will be refinanced are carried as non-current.
        short = filing.lines.get("borrowings_total", NOTHING)
        total = short.plus(long)
        return Debts(total, short, long, doubt=_doubt(total, summed))
    if all_long.value > summed.value * _FACE_VALUE_AND_LEASES:
        total = all_long.plus(_borrowings(filing))
        return Debts(total, short, total.less(short), doubt=_doubt(total, summed))
    may_overlap = len(long.tags) > 1 and any(tag in TAGS["may_include"] for tag in long.tags)
    return Debts(summed, short, long, doubt=_KINDS_ONLY if may_overlap else "")


def _from_all_long(filing: Filing, noncurrent_liabilities: float) -> Debts:
    """The debt of a classified balance sheet that has no tag for its non-current debt.

    The tag of all long-term debt is defined to include what is maturing, but many filers use it
    for the rest alone. That is assumed unless the amounts rule it out.
    """
    short, all_long = _short_term(filing), filing.lines["all_long"]
    maturing = filing.lines.get("maturing", short)
    rest = all_long.less(maturing)
    includes_maturing = (
        TAGS["always_with_maturing"] in all_long.tags
        or all_long.value > noncurrent_liabilities * _ROUNDING
        or _is_same_loan(all_long, maturing)
    )
    if includes_maturing:
        return Debts(short.plus(rest), short, rest)
    total = short.plus(all_long)
    return Debts(total, short, all_long, doubt=_doubt(total, total.less(filing.line("maturing"))))


def _with_tagged_total(from_parts: Debts, filing: Filing) -> Debts:
    """Sets the tag of all debt, if the filing has one, against the sum of the parts."""
    tagged, summed = filing.lines.get("total"), from_parts.total
    if tagged is None:
        return from_parts
    if summed is None:
        return Debts(tagged)
    # Where they agree, the parts are the balance sheet's own, and the total may be a face value.
    if from_parts.long and _agree(tagged, summed):
        return replace(from_parts, doubt="")
    # Some filers use that tag for their long-term debt alone, or for a single loan.
    long_term = summed.less(_borrowings(filing))
    is_long_term_alone = math.isclose(tagged.value, long_term.value, rel_tol=_SAME_FIGURE)
    is_below_a_part = any(
        filing.tagged[tag] > tagged.value * (1 + _WORTH_A_WARNING) for tag in summed.tags
    )
    if is_long_term_alone and from_parts.long and "borrowings_total" in filing.lines:
        return from_parts
    if is_long_term_alone or is_below_a_part:
        return replace(from_parts, doubt=_doubt(summed, tagged))
    short = from_parts.short
    # Parts that fall short of their total are no surprise, since some have custom tags.
    doubt = _doubt(tagged, summed) if summed.value > tagged.value else ""
    return Debts(tagged, short, tagged.less(short) if short else None, doubt=doubt)


def _short_term(filing: Filing) -> Amount:
    """All debt that is due within a year: short-term borrowings and maturing long-term debt."""
    maturing = filing.line("maturing")
    if "short" in filing.lines:
        tagged = filing.lines["short"]
        if tagged.value * _ROUNDING < maturing.value:  # the tag was used for the borrowings alone
            return tagged.plus(maturing)
        if tagged.value * _ROUNDING >= filing.value("borrowings_total"):
            return tagged
    borrowings = filing.line("borrowings")
    if _is_same_loan(borrowings, maturing) and TAGS["never_maturing"] not in borrowings.tags:
        return borrowings
    return maturing.plus(borrowings)


def _borrowings(filing: Filing) -> Amount:
    """The short-term debt that is no part of long-term debt."""
    short, maturing = _short_term(filing), filing.line("maturing")
    tags = tuple(tag for tag in short.tags if tag not in maturing.tags)
    return Amount(short.less(maturing).value, tags)


def _is_same_loan(one: Amount, other: Amount) -> bool:
    return one.value > 0 and math.isclose(one.value, other.value, rel_tol=_SAME_LOAN)


def _agree(one: Amount, other: Amount) -> bool:
    return math.isclose(one.value, other.value, rel_tol=_WORTH_A_WARNING)


def _doubt(used: Amount, other: Amount) -> str:
    """Words for two readings of the tags, or "" if they are close enough not to matter."""
    if _agree(used, other):
        return ""
    return (
        f"has tags that can be read as a debt of {rounded_millions(used.value / 1e6)}, which is "
        f"used, or of {rounded_millions(other.value / 1e6)}"
    )
