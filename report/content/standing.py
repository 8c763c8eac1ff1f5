"""Why an issuer is before the committee: its place on the watchlist and in the portfolio."""

import math

from analysis.evidence.wording import rate
from analysis.portfolio import wording
from analysis.portfolio.pds import OVERRIDE
from analysis.watch.rule import FLAGGED
from analysis.wording import formats
from report.agenda import Agenda


def on_the_watchlist(agenda: Agenda, name: str) -> str:
    """Empty for an issuer of which the watchlist has nothing to say."""
    row = agenda.standings.loc[name]
    if not row["news"]:
        return ""
    opening = row["news"]
    if row["level"] in FLAGGED:
        opening = f"On {row['level']}, and flagged since {row['flagged_since']}"
    said = f"{opening}: {row['reason'].removesuffix('.')}."
    if row["empirical_pd_before"] >= 0:
        before = rate(row["empirical_pd_before"])
        said += f" The 1-year empirical PD was {before} on {agenda.watchlist.since}."
    return said


def in_the_portfolio(agenda: Agenda, name: str) -> list[tuple[str, bool]]:
    """Sentences, and whether each is a warning."""
    parts, portfolio, level = agenda.contributions, agenda.portfolio, agenda.options.confidence
    if portfolio is None or parts is None:
        return []
    money, said = portfolio.borrowers.money, []
    for row in parts[parts["in_book"] & (parts["issuer"] == name)].itertuples():
        limit = f", on a limit of {money(row.limit)}" if row.limit >= 0 else ""
        is_over = name in portfolio.lead.breaches["issuer"].tolist()
        said.append((f"{money(row.exposure)} is lent{limit}.{_then(agenda, name)}", is_over))
        if row.es_contribution > 0:
            share = wording.part(round(row.es_contribution / portfolio.lead.tail(level).es, 9))
            loss = f"The expected loss is {money(row.expected_loss)}, and its share of the tail"
            said.append((f"{loss} loss {share}.", False))
        if row.pd_source == OVERRIDE:
            reason = formats.shortened(row.override.reason.removesuffix("."), 300)
            said.append((f"Its loss uses an override, {formats.percent(row.pd)}: {reason}.", True))
    return said


def _then(agenda: Agenda, name: str) -> str:
    now, before = agenda.standings.loc[name, ["exposure", "exposure_before"]]
    if math.isnan(before) or math.isclose(now, before) or not agenda.portfolio:
        return ""
    return f" The last pack had {agenda.portfolio.borrowers.money(before)}."
