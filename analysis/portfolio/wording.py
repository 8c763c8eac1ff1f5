"""The portfolio in words, for the page, the command line and the pack."""

import math
from collections.abc import Callable

from analysis.evidence.wording import rate
from analysis.wording import formats
from data.books.book import Book
from data.portfolio.holdings import LossSettings, Override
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
COVER_MEANING = "Bonds and loans. What has no score, rating or override has no PD."
_SOURCES = {
    RATING: "Agency rating",
    OVERRIDE: "Override",
    NOT_COVERED: "Not covered",
    DEFAULTED: "In default",
}


def source_label(source: str) -> str:
    if source in MODELS:
        return f"{formats.model_label(source)}, risk-neutral"
    return _SOURCES.get(source) or formats.model_label(source)


def confidence_label(confidence: float) -> str:
    return f"{100 * confidence:g}%"


def part(share: float) -> str:
    """Writes a share in whole percent, but never rounds it to 0% or to 100%."""
    if 0 < share < 0.005:
        return "<1%"
    if 0.995 <= share < 1:
        return ">99%"
    return formats.share(share, 0)


def share_of(losses: Losses, pd_source: str) -> str:
    return part(_share(losses, pd_source))


def _share(losses: Losses, pd_source: str) -> float:
    return losses.exposure(pd_source) / (losses.exposure() or 1)


def pd_format(losses: Losses) -> Callable[[float], str]:
    """Returns what writes these borrowers' PDs. Overrides and models' PDs keep more digits."""
    names = losses.names
    exact = set(names["pd"][names["pd_source"].isin([OVERRIDE, *MODELS])])
    return lambda value: formats.percent(value) if value in exact else rate(value)


def headline(portfolio: Portfolio, confidence: float) -> str:
    losses, money = portfolio.lead, portfolio.borrowers.money
    lent = f"{money(losses.exposure())} to {formats.count(len(losses.names), 'borrower')}"
    if not losses.has_pds:
        return f"No loss can be estimated on {lent}, since there is no PD."
    expected, shortfall = money(losses.expected_loss), money(losses.tail(confidence).es)
    without_pd = share_of(losses, NOT_COVERED)
    opening = f"On {lent}"
    if losses.mostly_lacks_pds:
        opening = f"Of {lent}, {without_pd} has no PD. On the rest alone"
    sentence = (
        f"{opening}, we estimate a loss of {expected} in an average year, and {shortfall} on "
        f"average in the worst {confidence_label(1 - confidence)} of years."
    )
    if losses.source in MODELS:
        sentence += f" That takes {formats.model_label(losses.source)}'s risk-neutral PDs as real."
    if losses.exposure(NOT_COVERED) and not losses.mostly_lacks_pds:
        sentence += f" That leaves out {without_pd} of the exposure, which has no PD."
    return sentence


def defaults(portfolio: Portfolio) -> str:
    """Names the borrowers that are in default already, or returns "" if none is."""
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
    if len(names) > 10:
        sentence += f" The ten largest have {part(shares[:10].sum())}."
    return sentence


def loan(
    before: Portfolio, after: Portfolio, borrower: str, amount: float, confidence: float
) -> str:
    """Says what lending `amount` more to a borrower adds to the losses, and any limit it breaks."""
    money, names = before.borrowers.money, after.lead.names
    (row,) = names[names["issuer"] == borrower].itertuples()
    if row.pd_source in (NOT_COVERED, DEFAULTED):
        effect = f"is in no estimate, since it is {source_label(row.pd_source).lower()}"
    else:
        expected = after.lead.expected_loss - before.lead.expected_loss
        shortfall = max(after.lead.tail(confidence).es - before.lead.tail(confidence).es, 0)
        effect = (
            f"would add {money(expected)} to the expected loss, and {money(shortfall)} to the "
            "expected shortfall"
        )
    sentences = [f"Another {money(amount)} to {row.title} {effect}."]
    for over in after.lead.breaches.itertuples():
        if over.issuer in (borrower, row.group):
            who = "It" if over.issuer == borrower else over.title
            sentences.append(f"{who} would be over its limit of {money(over.limit)}.")
    return " ".join(sentences)


def set_aside(portfolio: Portfolio) -> str:
    borrowers, parts = portfolio.borrowers, []
    for kind, amounts in sorted(borrowers.set_aside.items()):
        total = sum(amounts)
        worth = "not all with an exchange rate" if math.isnan(total) else borrowers.money(total)
        parts.append(f"{kind.lower()} ({formats.count(len(amounts), 'position')}, {worth})")
    return f"Excluded from all totals: {formats.listing(parts, 8)}." if parts else ""


def assumptions(portfolio: Portfolio, book: Book, scenario: Scenario | None) -> list[str]:
    """Returns the sentences that say what the losses under the leading source rest on."""
    losses = portfolio.lead
    sentences = [_model(book.losses)]
    if losses.source != RATING and losses.exposure(RATING):
        sentences.append(
            f"{share_of(losses, RATING)} of the exposure has no score, and takes its rating's "
            "long-run default rate."
        )
    if overridden := len(losses.having(OVERRIDE)):
        sentences.append(f"The PD is an override for {formats.count(overridden, 'borrower')}.")
    if scenario:
        sentences.append(_reach_of(scenario, losses))
    if conversions := portfolio.borrowers.conversions:
        sentences.append(f"Converted at {formats.listing(conversions, 12)}.")
    return sentences


def _model(settings: LossSettings) -> str:
    if settings.correlation is None:
        correlation = "Basel's correlation, but not its higher one for large financial firms"
    else:
        correlation = f"a correlation of {settings.correlation:g}"
    lgd = "Basel's for its seniority" if settings.lgd is None else formats.share(settings.lgd, 0)
    return f"One Gaussian factor with {correlation}. A position with no LGD of its own takes {lgd}."


def _reach_of(scenario: Scenario, losses: Losses) -> str:
    if losses.source == RATING:
        return "The scenario moves no rating."
    return (
        f"The scenario ({scenario.describe()}) moves the {share_of(losses, losses.source)} of "
        "the exposure that has a score, and no rating or override."
    )
