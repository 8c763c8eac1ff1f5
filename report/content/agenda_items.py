"""What the agenda says. Its page and its sheet in the workbook both show this."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio
from analysis.portfolio.pds import NOT_COVERED
from analysis.watch import wording as watch_wording
from analysis.watch.rating_reasons import downgrade_reason, pressure_in_full
from analysis.watch.scope import scope_of
from analysis.wording import formats
from data.books.past_packs import Totals
from report.agenda import Agenda
from report.judgements import PD_OVERRIDE, Judgement
from report.pack import Pack
from report.theme import BODY, STRONG, WARNING, TextStyle

from .blocks import KeyFigure
from .provenance import scenario_in_words

_MOST_NAMES = 3


class Total(NamedTuple):
    """One of the portfolio's totals. `before` is in today's unit, or NaN if not comparable.

    `workbook_label` is given where the workbook has another name, which users' formulas look up.
    """

    label: str
    now: float
    before: float
    workbook_label: str = ""


class Topic(NamedTuple):
    """A heading of the agenda. Its `opening` is always shown, and as many `items` as fit."""

    heading: str
    opening: str = ""
    items: Sequence[str] = ()
    style: TextStyle = BODY


def compared_with(agenda: Agenda) -> str:
    since, meeting = agenda.watchlist.since, agenda.watchlist.meeting
    if meeting:
        return f"changes since the pack as of {since} (fingerprint {meeting.fingerprint})"
    return f"changes since {since}, with no pack of that date"


def totals(agenda: Agenda) -> list[Total]:
    """List the portfolio's four totals, today and before. A book with no positions has none."""
    today, earlier = agenda.totals, agenda.earlier.totals
    if today is None:
        return []
    confidence, factor = agenda.options.confidence, agenda.to_todays_unit

    exposure_before = loss_before = shortfall_before = uncovered_before = math.nan
    # Without a remembered pack the earlier positions are not known, so only the losses compare.
    if earlier and agenda.watchlist.meeting:
        exposure_before = factor * earlier.exposure
    if earlier and earlier.source == today.source:
        loss_before = factor * _expected_loss(earlier)
        shortfall_before = factor * _shortfall(earlier, confidence)
        uncovered_before = factor * earlier.uncovered

    level = wording.confidence_label(confidence)
    return [
        Total("Exposure", today.exposure, exposure_before),
        Total("Expected loss", _expected_loss(today), loss_before),
        Total(
            f"Expected shortfall, {level}",
            _shortfall(today, confidence),
            shortfall_before,
            workbook_label=f"Tail loss (ES, {level})",
        ),
        Total(
            "Exposure with no PD", today.uncovered, uncovered_before, workbook_label="Not covered"
        ),
    ]


def total_cards(agenda: Agenda, portfolio: Portfolio) -> list[KeyFigure]:
    money = portfolio.borrowers.money
    return [KeyFigure(each.label, money(each.now), _change(each, money)) for each in totals(agenda)]


def _change(total: Total, money: Callable[[float], str]) -> str:
    change = total.now - total.before
    if math.isnan(change):
        return ""
    if math.isclose(total.now, total.before, rel_tol=1e-6):
        return "unchanged"
    direction = "up" if change > 0 else "down"
    return f"{direction} {money(abs(change))} from {money(total.before)}"


def _expected_loss(totals: Totals) -> float:
    return math.nan if totals.expected_loss is None else totals.expected_loss


def _shortfall(totals: Totals, confidence: float) -> float:
    return dict(totals.shortfalls).get(confidence, math.nan)


def basis_of_the_changes(agenda: Agenda, portfolio: Portfolio) -> str:
    """Say what a reader must know to compare the totals with the earlier ones. It may be empty."""
    sentences = [_what_is_compared(agenda, portfolio)]
    if defaulted := agenda.earlier.defaulted_since:
        if len(defaulted) == 1:
            what_happened = "has defaulted since, and so is"
        else:
            what_happened = "have defaulted since, and so are"
        sentences.append(f"{_listed(defaulted)} {what_happened} in none of today's estimates.")
    if undated := agenda.earlier.undated_defaults:
        them = "it" if len(undated) == 1 else "them"
        sentences.append(
            f"No default date is known for {_listed(undated)}, so the earlier losses leave {them} "
            "out too, and may be too low."
        )
    return " ".join(filter(None, sentences))


def _what_is_compared(agenda: Agenda, portfolio: Portfolio) -> str:
    if not agenda.watchlist.meeting:
        inputs = "PDs and exchange rates" if portfolio.borrowers.conversions else "PDs"
        return f"Compared with the same positions at the {inputs} of {agenda.watchlist.since}."

    earlier, confidence = agenda.earlier.totals, agenda.options.confidence
    if earlier is None:
        return "There are no totals of the last pack to compare with."
    if math.isnan(agenda.to_todays_unit):
        return _not_compared("currency or unit", earlier, portfolio)
    if earlier.source != portfolio.lead.source:
        return _not_compared("source of PDs", earlier, portfolio)
    if math.isnan(_shortfall(earlier, confidence)):
        return f"The last pack had no expected shortfall at {wording.confidence_label(confidence)}."
    return ""


def _not_compared(difference: str, earlier: Totals, portfolio: Portfolio) -> str:
    money = replace(portfolio.borrowers, currency=earlier.currency, unit=earlier.unit).money
    loss = "no" if earlier.expected_loss is None else f"{money(earlier.expected_loss)} of"
    return (
        f"The last pack had another {difference}, so its losses are not compared. It showed "
        f"{money(earlier.exposure)} lent and {loss} expected loss."
    )


def watchlist_in_words(agenda: Agenda) -> str:
    ours = agenda.scope.ours
    sentences = [watch_wording.standing(ours), watch_wording.changes(ours)]
    if departed := agenda.departed:
        sentences.append(f"Flagged then, and no longer in the book: {_listed(departed)}.")
    return " ".join(filter(None, sentences))


def outside_the_watchlist(agenda: Agenda) -> str:
    """Count the borrowers that cannot be watched, and the issuers to which nothing is lent."""
    return f"{agenda.scope.unwatched_sentence()} {agenda.scope.others_sentence()}".strip()


def ratings_in_words(agenda: Agenda) -> str:
    news = agenda.ratings
    sentences = [news.downgrades(), news.headline()]
    # The table may be cut short before it reaches them.
    flagged = news.under_pressure.itertuples()
    if at_edge := [row.title for row in flagged if row.pressure.is_at_edge]:
        sentences.append(f"One downgrade would take {_listed(at_edge)} below investment grade.")
    sentences.append(news.what_is_missing())
    return " ".join(filter(None, sentences))


def rating_topics(agenda: Agenda) -> list[Topic]:
    """List every issuer that was downgraded or is under rating pressure, with the reason."""
    news = agenda.ratings
    downgrades = [
        f"{row.title}: {downgrade_reason(row.downgrade)}" for row in news.downgraded.itertuples()
    ]
    pressures = [
        f"{row.title}: {pressure_in_full(row.pressure)}" for row in news.under_pressure.itertuples()
    ]
    return [
        Topic("Ratings", ratings_in_words(agenda)),
        Topic("Downgraded", items=downgrades),
        Topic("Under rating pressure", items=pressures),
    ]


def under_the_scenario(pack: Pack) -> str:
    """Give the stressed watchlist and losses in words, or nothing if there is no scenario."""
    agenda = pack.agenda
    if not (pack.scenario and agenda.stressed_watchlist):
        return ""
    sentences = [
        f"Stressed by {scenario_in_words(pack.scenario)}.",
        watch_wording.standing(scope_of(agenda.stressed_watchlist, agenda.borrowers).ours),
    ]
    if agenda.stressed_portfolio:
        sentences.append(wording.headline(agenda.stressed_portfolio, agenda.options.confidence))
    sentences.append("The rest of the agenda is not stressed.")
    return " ".join(sentences)


def recommendations(pack: Pack) -> Topic:
    """List those on the issuers that have a page or are to be discussed, most pressing first."""
    agenda = pack.agenda
    names = {*agenda.to_discuss["issuer"], *agenda.ratings.to_discuss, *pack.names_with_pages}
    items = []
    for row in agenda.standings[agenda.standings["issuer"].isin(names)].itertuples():
        if recommendation := row.recommendation.strip():
            items.append(f"{short_title(row.title)}: {recommendation}")
    return Topic("Recommendations", items=items, style=STRONG)


def topics(pack: Pack, portfolio: Portfolio) -> list[Topic]:
    """List the portfolio's topics. One with no opening and no items is not shown."""
    overrides = [_judgement(each) for each in pack.judgements if each.kind == PD_OVERRIDE]
    debts = [_judgement(each) for each in pack.judgements if each.kind != PD_OVERRIDE]
    return [
        _breaches(portfolio),
        Topic("In default", wording.defaults(portfolio), style=WARNING),
        _largest_shares(portfolio, pack.agenda.options.confidence),
        Topic("Overrides", "" if overrides else "None.", overrides),
        Topic("Debt set by the analyst", items=debts),
        _not_covered(portfolio),
    ]


def _breaches(portfolio: Portfolio) -> Topic:
    heading = "Limits breached"
    if breaches := wording.breaches(portfolio):
        return Topic(heading, items=breaches, style=WARNING)
    has_limits = portfolio.lead.names["limit"].notna().any()
    return Topic(heading, "None." if has_limits else "No limits are given.")


def _largest_shares(portfolio: Portfolio, confidence: float) -> Topic:
    drivers = portfolio.lead.drivers(confidence, "title", most=_MOST_NAMES)
    # Without rounding, a share that is 1 but for noise would read ">99%".
    shares = [
        f"{short_title(row.name)} ({wording.part(row.es)})" for row in drivers.round(9).itertuples()
    ]
    opening = f"{formats.listing(shares)}." if shares else ""
    return Topic("Largest shares of the expected shortfall", opening)


def _not_covered(portfolio: Portfolio) -> Topic:
    losses, money = portfolio.lead, portfolio.borrowers.money
    uncovered = losses.having(NOT_COVERED)
    if uncovered.empty:
        return Topic("Exposure with no PD")
    opening = (
        f"{money(losses.exposure(NOT_COVERED))} to {formats.count(len(uncovered), 'borrower')} "
        "has no PD, and is left out of the losses."
    )
    items = [f"{short_title(row.title)}: {money(row.exposure)}." for row in uncovered.itertuples()]
    return Topic("Exposure with no PD", opening, items)


def _judgement(judgement: Judgement) -> str:
    text = f"{short_title(judgement.title)}: {judgement.shown}"
    if judgement.before:
        text += f", was {judgement.before}"
    if judgement.reason:
        text += f". {judgement.reason.removesuffix('.')}"
    return f"{text}."


def _listed(titles: Sequence[str]) -> str:
    return formats.listing(map(short_title, titles), _MOST_NAMES)


def short_title(title: str) -> str:
    return formats.shortened(title, 50)
