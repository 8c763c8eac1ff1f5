"""The portfolio in words, for the page, the command line and the pack."""

import math
from collections.abc import Callable, Mapping, Sequence

import pandas as pd

from analysis.evidence.wording import rate
from analysis.wording import formats
from data.books.book import Book
from data.portfolio.holdings import Override
from data.scenario import Scenario
from engine import MODELS

from .losses import Losses, Portfolio
from .pds import DEFAULTED, NOT_COVERED, OVERRIDE, RATING

CAVEAT = (
    "These estimates count defaults within one year only, and no loss from downgrades or wider "
    "spreads. They are not regulatory capital."
)
VAR_MEANING = "The loss that only the worst years exceed. It is not net of the expected loss."
ES_MEANING = "Expected shortfall: the mean loss in those worst years."
COVER_MEANING = "Bonds and loans. What has no score, rating or override is not covered."
_SOURCES = {RATING: "Agency rating", OVERRIDE: "Override", NOT_COVERED: "Not covered"}
_SOURCES[DEFAULTED] = "In default"


def source_label(source: str) -> str:
    if source in MODELS:
        return f"{formats.model_label(source)}, risk-neutral"
    return _SOURCES.get(source) or formats.model_label(source)


def level_label(level: float) -> str:
    return f"{100 * level:g}%"


def part(share: float) -> str:
    """Rounding never hides a part that exists, or one that is missing."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else formats.share(share, 0)


def share_of(losses: Losses, pd_source: str) -> str:
    return part(_share(losses, pd_source))


def _share(losses: Losses, pd_source: str) -> float:
    return losses.exposure(pd_source) / (losses.exposure() or 1)


def pd_format(losses: Losses) -> Callable[[float], str]:
    """An estimate shows few digits, but an override or a model's PD must not be rounded so."""
    names = losses.names
    exact = set(names["pd"][names["pd_source"].isin([OVERRIDE, *MODELS])])
    return lambda value: formats.percent(value) if value in exact else rate(value)


def side_by_side(cases: Mapping[str, Losses], levels: Sequence[float]) -> pd.DataFrame:
    """A row for each labelled source of PDs. The columns after the second are money."""
    rows = []
    for label, losses in cases.items():
        row = {"PDs from": label, "Not covered": _share(losses, NOT_COVERED)}
        for level in levels:
            names = ("Expected loss", f"VaR {level_label(level)}", f"ES {level_label(level)}")
            row |= zip(names, losses.estimates(level).values(), strict=True)
        rows.append(row)
    return pd.DataFrame(rows)


def headline(portfolio: Portfolio, level: float) -> str:
    losses, money = portfolio.lead, portfolio.borrowers.money
    lent = f"{money(losses.exposure())} to {formats.count(len(losses.names), 'borrower')}"
    if not losses.has_pds:
        return f"No loss can be estimated on {lent}, since there is no PD."
    sentence = (
        f"On {lent}, we estimate a loss of {money(losses.expected_loss)} in an average year, and "
        f"{money(losses.tail(level).es)} on average in the worst {level_label(1 - level)} of years."
    )
    if losses.source in MODELS:
        sentence += f" That takes {formats.model_label(losses.source)}'s risk-neutral PDs as real."
    if losses.exposure(NOT_COVERED):
        sentence += f" There is no PD for {share_of(losses, NOT_COVERED)} of the exposure."
    return sentence


def defaults(portfolio: Portfolio) -> str:
    losses, money = portfolio.lead, portfolio.borrowers.money
    if (names := losses.having(DEFAULTED)["title"]).empty:
        return ""
    return (
        f"Already in default, and in no estimate: {formats.listing(names, 3)}, with "
        f"{money(losses.exposure(DEFAULTED))} lent and a loss of {money(losses.defaulted_loss)} "
        "at the LGD."
    )


def breaches(portfolio: Portfolio) -> list[str]:
    money, sentences = portfolio.borrowers.money, []
    for row in portfolio.lead.breaches.itertuples():
        who = row.title
        if row.against_limit > row.exposure:
            who += ", with its subsidiaries,"
        amounts = f"{money(row.against_limit)} against {money(row.limit)}"
        sentences.append(f"{who} is over its limit: {amounts}.")
    return sentences


def override(title: str, given: Override) -> str:
    when = f" on {given.dated}" if given.dated else ""
    return (
        f"{title}: PD set to {formats.percent(given.pd)}{when}. {given.reason.removesuffix('.')}."
    )


def concentration(portfolio: Portfolio) -> str:
    names, whole = portfolio.lead.names, portfolio.lead.exposure()
    if not whole:
        return "Nothing is lent."
    shares, largest = names["exposure"] / whole, names["title"].iloc[0]
    sentence = f"The largest borrower is {largest}, with {part(shares.iloc[0])} of the exposure."
    return sentence + f" The ten largest have {part(shares[:10].sum())}." * (len(names) > 10)


def loan(before: Portfolio, after: Portfolio, borrower: str, amount: float, level: float) -> str:
    money, names = before.borrowers.money, after.lead.names
    (row,) = names[names["issuer"] == borrower].itertuples()
    opening = f"Another {money(amount)} to {row.title}"
    over = ""
    for each in after.lead.breaches.itertuples():
        if each.issuer == borrower:
            over += f" It would be over its limit of {money(each.limit)}."
        elif each.issuer == row.group:
            over += f" {each.title} would be over its limit of {money(each.limit)}."
    if row.pd_source in (NOT_COVERED, DEFAULTED):
        return (
            f"{opening} is in no estimate, since it is {source_label(row.pd_source).lower()}.{over}"
        )
    expected = after.lead.expected_loss - before.lead.expected_loss
    shortfall = max(after.lead.tail(level).es - before.lead.tail(level).es, 0)
    return (
        f"{opening} would add {money(expected)} to the expected loss, and {money(shortfall)} to "
        f"the expected shortfall.{over}"
    )


def set_aside(portfolio: Portfolio) -> str:
    borrowers, parts = portfolio.borrowers, []
    for kind, amounts in sorted(borrowers.set_aside.items()):
        total = sum(amounts)
        worth = "not all with an exchange rate" if math.isnan(total) else borrowers.money(total)
        parts.append(f"{kind.lower()} ({formats.count(len(amounts), 'position')}, {worth})")
    return f"Set aside, and in no total: {formats.listing(parts, 8)}." if parts else ""


def assumptions(portfolio: Portfolio, book: Book, scenario: Scenario | None) -> list[str]:
    losses, settings = portfolio.lead, book.losses
    rho = (
        "Basel's correlation, but not its higher one for large financial firms"
        if settings.correlation is None
        else f"a correlation of {settings.correlation:g}"
    )
    lgd = "Basel's for its seniority" if settings.lgd is None else formats.share(settings.lgd, 0)
    found = [f"One Gaussian factor with {rho}. A position with no LGD of its own takes {lgd}."]
    if losses.source != RATING and losses.exposure(RATING):
        found.append(
            f"{share_of(losses, RATING)} of the exposure has no score, and takes its rating's "
            "long-run default rate."
        )
    if overridden := len(losses.having(OVERRIDE)):
        found.append(f"The PD is an override for {formats.count(overridden, 'borrower')}.")
    if scenario:
        found.append(
            f"The scenario ({scenario.describe()}) moves the {share_of(losses, losses.source)} of "
            "the exposure that has a score, and no rating or override."
            if losses.source != RATING
            else "The scenario moves no rating."
        )
    if conversions := portfolio.borrowers.conversions:
        found.append(f"Converted at {formats.listing(conversions, 12)}.")
    return found
