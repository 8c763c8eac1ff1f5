"""Why an issuer is before the committee: its place on the watchlist and in the portfolio."""

import math

from analysis.evidence.wording import rate
from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio
from analysis.portfolio.pds import OVERRIDE
from analysis.watch.pressure import IN_DEFAULT, NO_RATING
from analysis.watch.rating_reasons import rating_in_words
from analysis.watch.rule import FLAGGED
from analysis.wording import formats
from report.agenda import Agenda
from report.theme import BODY, MARK

from .blocks import Note, Paragraph

_LONGEST_REASON = 300


def watchlist_notes(agenda: Agenda, name: str) -> list[Note]:
    """Say where the issuer stands on the watchlist, if it is to be discussed."""
    row = agenda.standings.loc[name]
    if not row["news"]:
        return []
    opening = row["news"]
    if row["level"] in FLAGGED:
        opening = f"On {row['level']}, and flagged since {row['flagged_since']}"
    text = f"{opening}: {row['reason'].removesuffix('.')}."
    if not math.isnan(row["empirical_pd_before"]):
        before = rate(row["empirical_pd_before"])
        text += f" The 1-year empirical PD was {before} on {agenda.watchlist.since}."
    return [Note("Watchlist", text)]


def rating_paragraphs(agenda: Agenda, name: str) -> list[Paragraph]:
    """State the issuer's rating pressure and any downgrade. An unrated issuer has neither."""
    pressure, downgrade = agenda.standings.loc[name, ["pressure", "downgrade"]]
    if pressure.missing in (NO_RATING, IN_DEFAULT) and not downgrade:
        return []
    style = MARK if pressure.is_flagged or downgrade else BODY
    return [Paragraph(formats.shortened(rating_in_words(pressure, downgrade), 400), style)]


def exposure_notes(agenda: Agenda, name: str) -> list[Note]:
    """Say what is lent to the issuer and to each subsidiary that counts apart from it."""
    portfolio, borrowers = agenda.portfolio, agenda.contributions
    if portfolio is None or borrowers is None:
        return []
    group = borrowers[borrowers["group"] == name]
    if group.empty:
        return []
    money = portfolio.borrowers.money
    shortfall = portfolio.lead.tail(agenda.options.confidence).es
    over_their_limits = set(portfolio.lead.breaches["issuer"])

    lent = f"{money(group['exposure'].sum())} is lent"
    own = group[group["in_book"]]
    for limit in own["limit"].dropna():
        lent += f", on a limit of {money(limit)}"
    is_over = not over_their_limits.isdisjoint(own["issuer"])
    notes = [Note("Exposure", f"{lent}.{_in_the_last_pack(agenda, portfolio, name)}", is_over)]

    for borrower in group[~group["in_book"]].itertuples():
        text = f"Of that, {money(borrower.exposure)} is to {borrower.title}"
        if not math.isnan(borrower.limit):
            text += f", on a limit of {money(borrower.limit)}"
        notes.append(Note("Exposure", f"{text}.", borrower.issuer in over_their_limits))

    if (contribution := group["es_contribution"].sum()) > 0:
        # Without rounding, a share that is 1 but for noise would read ">99%".
        share = wording.part(round(contribution / shortfall, 9))
        expected_loss = money(group["expected_loss"].sum())
        text = (
            f"The expected loss is {expected_loss}, and its share of the expected shortfall "
            f"{share}."
        )
        notes.append(Note("Exposure", text))

    for borrower in group[group["pd_source"] == OVERRIDE].itertuples():
        whose = "Its loss" if borrower.in_book else f"The loss on {borrower.title}"
        reason = formats.shortened(borrower.override.reason.removesuffix("."), _LONGEST_REASON)
        text = f"{whose} uses an override, {formats.percent(borrower.pd)}: {reason}."
        notes.append(Note("Exposure", text, is_warning=True))
    return notes


def _in_the_last_pack(agenda: Agenda, portfolio: Portfolio, name: str) -> str:
    """Return a sentence to append if the last pack showed another exposure, or else nothing."""
    now, before = agenda.standings.loc[name, ["exposure", "exposure_before"]]
    if math.isnan(before) or math.isclose(now, before):
        return ""
    return f" The last pack had {portfolio.borrowers.money(before)}."
