"""A filing as a balance sheet."""

from data.issuers.issuer import BalanceSheet

from .debts import debts_of, total_liabilities
from .facts import Amount, Filing


def sheet_of(filing: Filing, scale: float) -> BalanceSheet:
    """The filing's amounts in the issuer's unit, where `scale` is 1e6 for millions."""

    def scaled(amount: Amount | None) -> float | None:
        return amount.value / scale if amount and amount.value >= 0 else None

    debts = debts_of(filing)
    return BalanceSheet(
        period_end=filing.period_end,
        total_debt=scaled(debts.total),
        short_term_debt=scaled(debts.short),
        long_term_debt=scaled(debts.long),
        total_liabilities=scaled(total_liabilities(filing)),
        published=filing.filed,
        current_liabilities=scaled(filing.lines.get("current_liabilities")),
    )
