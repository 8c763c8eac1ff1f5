"""What the agenda says, for its page and for its sheet."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio
from analysis.portfolio.pds import NOT_COVERED
from analysis.watch import wording as watch_wording
from analysis.wording import formats
from data.books.past_packs import Totals
from report.agenda import Agenda
from report.judgements import PD, Judgement
from report.pack import Pack
from report.theme import BODY, STRONG, WARNING, TextStyle

from .provenance import scenario_terms


class Total(NamedTuple):
    """`before` is in today's unit, and NaN where it is not like for like."""

    label: str
    now: float
    before: float


class Topic(NamedTuple):
    """`opening` is said however few of the `items` there is room for."""

    heading: str
    opening: str
    items: list[str]
    style: TextStyle = BODY


def compared_with(agenda: Agenda) -> str:
    found = agenda.watchlist
    if meeting := found.meeting:
        return f"changes since the pack as of {found.since} (fingerprint {meeting.fingerprint})"
    return f"changes since {found.since}, with no pack of that date"


def totals(agenda: Agenda) -> list[Total]:
    now, then, level = agenda.totals, agenda.before, agenda.terms.level
    if not now:
        return []

    def figures(of: Totals) -> list[float]:
        expected = math.nan if of.expected_loss is None else of.expected_loss
        return [of.exposure, expected, dict(of.shortfalls).get(level, math.nan), of.uncovered]

    before = [agenda.factor * each for each in figures(then or now)]
    if then and then.source != now.source:
        before[1:] = [math.nan] * 3
    if not agenda.watchlist.meeting:
        before[0] = math.nan  # the book has no earlier positions
    tail = f"Tail loss (ES, {wording.level_label(level)})"
    labels = ("Exposure", "Expected loss", tail, "Not covered")
    return [Total(*each) for each in zip(labels, figures(now), before, strict=True)]


def basis_of_the_changes(agenda: Agenda, portfolio: Portfolio) -> str:
    """Empty when the totals are set beside the last meeting's, like for like."""
    then, level = agenda.before, agenda.terms.level
    if not agenda.watchlist.meeting:
        return f"Compared with the same positions at the PDs of {agenda.watchlist.since}."
    if then is None:
        return "There are no totals of the last pack to compare with."
    if math.isnan(agenda.factor) or then.source != portfolio.lead.source:
        money = replace(portfolio.borrowers, currency=then.currency, unit=then.unit).money
        what = "currency or unit" if math.isnan(agenda.factor) else "source of PDs"
        loss = "no" if then.expected_loss is None else f"{money(then.expected_loss)} of"
        return (
            f"The last pack had another {what}, so its losses are not compared. It showed "
            f"{money(then.exposure)} lent and {loss} expected loss."
        )
    if level not in dict(then.shortfalls):
        return f"The last pack had no tail loss at {wording.level_label(level)}."
    return ""


def watchlist_in_words(agenda: Agenda) -> str:
    found, gone = agenda.watchlist, formats.listing(map(short, agenda.departed), 3)
    sentences = f"{watch_wording.standing(found)} {watch_wording.changes(found)}"
    return sentences + f" Flagged then, and no longer in the book: {gone}." * bool(gone)


def under_the_scenario(pack: Pack) -> str:
    agenda = pack.agenda
    if not (pack.scenario and agenda.stressed_watchlist):
        return ""
    said = [f"Stressed by {scenario_terms(pack.scenario)}."]
    said.append(watch_wording.standing(agenda.stressed_watchlist))
    if agenda.stressed_portfolio:
        said.append(wording.headline(agenda.stressed_portfolio, agenda.terms.level))
    return " ".join([*said, "The rest of the agenda is not stressed."])


def recommendations(pack: Pack) -> Topic:
    """On the issuers that have a page or are to be discussed, the most pressing first."""
    rows, paged = pack.agenda.standings, [each.issuer.name for each in pack.entries]
    rows = rows[(rows["news"] != "") | rows["issuer"].isin(paged)]
    said = zip(rows["title"], map(str.strip, rows["recommendation"]), strict=True)
    return Topic("Recommendations", "", [f"{short(on)}: {it}" for on, it in said if it], STRONG)


def topics(pack: Pack, portfolio: Portfolio) -> list[Topic]:
    """Silence would not tell a member that there is nothing, so most topics say so."""
    losses, money = portfolio.lead, portfolio.borrowers.money
    breaches, uncovered = wording.breaches(portfolio), losses.having(NOT_COVERED)
    overrides = [each for each in pack.judgements if each.kind == PD]
    debts = [each for each in pack.judgements if each.kind != PD]
    no_breach = "None." if losses.names["limit"].notna().any() else "No limits are given."
    cover = (
        f"{money(losses.exposure(NOT_COVERED))} to {formats.count(len(uncovered), 'borrower')} "
        "has no PD, and is left out of the losses."
    )
    drivers = losses.drivers(pack.agenda.terms.level, "title", most=3).round(9).itertuples()
    shares = formats.listing(f"{short(row.name)} ({wording.part(row.es)})" for row in drivers)
    return [
        Topic(
            "Limits breached",
            "" if breaches else no_breach,
            breaches,
            WARNING if breaches else BODY,
        ),
        Topic("In default", wording.defaults(portfolio), [], WARNING),
        Topic("Largest shares of the tail loss", shares and f"{shares}.", []),
        Topic("Overrides", "" if overrides else "None.", _said(overrides)),
        Topic("Debt set by the analyst", "", _said(debts)),
        Topic(
            "Not covered",
            cover if len(uncovered) else "",
            [f"{short(row.title)}: {money(row.exposure)}." for row in uncovered.itertuples()],
        ),
    ]


def _said(judgements: Iterable[Judgement]) -> list[str]:
    return [
        f"{short(each.title)}: {each.shown}{f', was {each.before}' * bool(each.before)}."
        + f" {each.reason.removesuffix('.')}." * bool(each.reason)
        for each in judgements
    ]


def short(title: str) -> str:
    return formats.shortened(title, 50)
