"""The agenda issuer by issuer, for the page on which the recommendations are written."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from analysis.evidence.wording import rate
from analysis.portfolio import wording
from analysis.watch.pressing import STILL
from analysis.watch.rating_reasons import downgrade_reason, pressure_in_full
from analysis.watch.rule import FLAGGED
from analysis.wording import formats
from report.agenda import Agenda

from . import agenda_items
from .standing import exposure_notes

ON_THE_WATCHLIST, RATINGS = "Watchlist", "Ratings"
LARGEST_RISKS, ADDED = "Limits and largest risks", "Added by you"
DOWNGRADED, UNDER_PRESSURE, OVER_LIMIT = "Downgraded", "Rating pressure", "Over limit"
_MOST_BREACHES = 3


class Item(NamedTuple):
    """An issuer to discuss, under the first `heading` that brings it up.

    `labels` say in a word or two what is the matter, and `reasons` say it in sentences.
    """

    name: str
    title: str
    heading: str
    lent: str
    labels: Sequence[str]
    reasons: Sequence[str]


def headings_by_issuer(agenda: Agenda, with_pages: Sequence[str]) -> dict[str, str]:
    """List the issuers to discuss in the agenda's order, each with its heading."""
    proposed = set(agenda.proposed)
    groups = {
        ON_THE_WATCHLIST: agenda.to_discuss["issuer"].tolist(),
        RATINGS: agenda.ratings.to_discuss,
        LARGEST_RISKS: [name for name in with_pages if name in proposed],
        ADDED: with_pages,
    }
    headings: dict[str, str] = {}
    for heading, names in groups.items():
        for name in names:
            headings.setdefault(name, heading)
    return headings


def openings(agenda: Agenda) -> dict[str, str]:
    """Give what is said under a heading whether or not it has items."""
    watchlist = agenda_items.watchlist_in_words(agenda), agenda_items.outside_the_watchlist(agenda)
    ratings = agenda_items.ratings_in_words(agenda)
    if set(agenda.ratings.to_discuss) & set(agenda.to_discuss["issuer"]):
        ratings += " Those also on the watchlist are shown there instead."
    found = {ON_THE_WATCHLIST: " ".join(watchlist), RATINGS: ratings}
    if agenda.portfolio:
        breaches = wording.breaches(agenda.portfolio)
        sentences = [wording.defaults(agenda.portfolio), *breaches[:_MOST_BREACHES]]
        if more := len(breaches[_MOST_BREACHES:]):
            sentences.append(f"Portfolio lists {more:,} more over a limit.")
        found[LARGEST_RISKS] = " ".join(sentences).strip()
    return {heading: opening for heading, opening in found.items() if opening}


def _watchlist_reason(row: pd.Series) -> str:
    sentences = []
    if not math.isnan(row["empirical_pd"]):
        figure = f"1-year PD {rate(row['empirical_pd'])}"
        if not math.isnan(row["empirical_pd_before"]):
            figure += f", from {rate(row['empirical_pd_before'])}"
        sentences.append(f"{figure}.")
    sentences.append(f"{formats.capitalised(row['reason'].removesuffix('.'))}.")
    return " ".join(sentences)


def item_of(agenda: Agenda, name: str, heading: str) -> Item:
    row = agenda.standings.loc[name]
    labels, reasons = [], []
    if row["news"]:
        reasons.append(_watchlist_reason(row))
    if row["level"] in FLAGGED:
        labels.append(row["level"].capitalize())
    if row["news"] not in ("", STILL):
        labels.append(row["news"])
    if row["data_to_check"]:
        reasons.append(f"Data to check: {row['data_to_check']}.")
    if row["downgrade"]:
        labels.append(DOWNGRADED)
        reasons.append(downgrade_reason(row["downgrade"]))
    if row["pressure"].is_flagged:
        labels.append(UNDER_PRESSURE)
        reasons.append(pressure_in_full(row["pressure"]))

    lent = ""
    if agenda.portfolio and not math.isnan(row["exposure"]):
        lent = f"{agenda.portfolio.borrowers.money(row['exposure'])} lent"
        if name in set(agenda.portfolio.lead.breaches["group"]):
            labels.append(OVER_LIMIT)
        for note in exposure_notes(agenda, name):
            if note.is_warning or heading == LARGEST_RISKS:
                reasons.append(note.text)
    return Item(name, row["title"], heading, lent, labels, reasons)
