"""The notes that a company's filings leave on its issuer."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from data.issuers.issuer import BalanceSheet, Issuer
from data.issuers.provenance import millions
from data.notices import Kind, Notice

from .debts import BANK, debts_of
from .facts import Filing

SUBJECT = "SEC filings"
_AGREEMENT = 0.1
_SAME_PERIOD = timedelta(10)  # Yahoo moves the end of a 52-week year to the end of its month


def with_notes(issuer: Issuer, notes: Sequence[Notice]) -> Issuer:
    """Adds the notes, marked as the filings' own so that a later download can replace them."""
    marked = (replace(note, subject=SUBJECT) for note in notes)
    return replace(issuer, notes=(*issuer.notes, *marked))


def disagrees(figure: float, filed: float) -> bool:
    """Whether another source's figure is over 10% from the filed one."""
    return not math.isclose(figure, filed, rel_tol=0, abs_tol=_AGREEMENT * filed)


def note_on_debt(filing: Filing, issuer: Issuer) -> Notice | None:
    """Why the filing gives no debt, or why its debt is in doubt."""
    about, debts = f"The balance sheet of {filing.period_end}", debts_of(filing)
    if filing.currency != issuer.currency:
        cause = f"{about} is in {filing.currency}, not in {issuer.currency}, so it is not used."
        return Notice(Kind.CURRENCY, cause, "Enter the debt, converted.", choice="debt")
    if debts.why_missing == BANK and issuer.default_point == "liabilities":
        return Notice(Kind.SOURCE_NOTE, f"{about} {BANK}. So only its total liabilities are taken.")
    if debts.why_missing:
        remedy = "Read the filing, then enter the debt or choose total liabilities."
        return Notice(Kind.INCOMPLETE_DEBT, f"{about} {debts.why_missing}.", remedy, choice="debt")
    if debts.doubt:
        remedy = "Check it against the filing, and enter the debt if it differs."
        return Notice(Kind.DOUBTFUL_DEBT, f"{about} {debts.doubt}.", remedy, choice="debt")
    return None


def note_on_yahoo(
    filing: Filing, sheet: BalanceSheet, yahoo_sheets: Sequence[BalanceSheet]
) -> Notice | None:
    """A warning if Yahoo gives another debt for the filing's period."""
    filed_debt = sheet.total_debt
    for other in yahoo_sheets:
        yahoo_debt = other.total_debt
        if not filed_debt or yahoo_debt is None or not other.period_end:
            continue
        is_same_period = abs(other.period_end - filing.period_end) <= _SAME_PERIOD
        if is_same_period and disagrees(yahoo_debt, filed_debt):
            cause = (
                f"The debt of {filing.period_end} is {millions(filed_debt)} in the filing, and "
                f"{millions(yahoo_debt)} on Yahoo."
            )
            leases = (filing.value("operating_leases") + filing.value("finance_leases")) / 1e6
            if leases and yahoo_debt > filed_debt:
                cause += f" Yahoo counts leases, which the filing puts at {millions(leases)}."
            return Notice(Kind.DISAGREEMENT, cause, "Choose which of the two sources to use.")
    return None
