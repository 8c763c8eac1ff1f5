"""The first page: what the committee has to discuss. It never runs over."""

import math
from collections.abc import Iterable, Iterator

import pandas as pd

from analysis.evidence.wording import caveat, rate
from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio
from analysis.watch import wording as watch_wording
from analysis.watch.rule import ALERT
from analysis.wording import formats
from report.agenda import Agenda
from report.pack import Pack
from report.theme import BODY, HEADING, LEAD, MARK, NOTE, STRONG

from . import agenda_items as items
from .blocks import Block, Column, KeyFigure, KeyFigures, Paragraph, Section, Table, column
from .provenance import facts

_MOST_ROWS = 18
_LONGEST_ITEM, _LONGEST_PARAGRAPH = 160, 400


def agenda_page(pack: Pack, rows: int = _MOST_ROWS) -> Section:
    agenda, portfolio = pack.agenda, pack.agenda.portfolio
    watched = formats.shortened(items.watchlist_in_words(agenda), _LONGEST_PARAGRAPH)
    advice = [*_topic(items.recommendations(pack), rows // 2, _LONGEST_PARAGRAPH)]
    main: list[Block] = [Paragraph(watched, LEAD), _counts(agenda), *advice]
    side: list[Paragraph] = []
    if portfolio:
        main = [*_losses(agenda, portfolio), *advice]
        main += [Paragraph("Watchlist", HEADING), Paragraph(watched)]
        for topic in items.topics(pack, portfolio):
            side += _topic(topic, most=rows // 2)
    main += _watchlist(agenda, rows)
    rule = watch_wording.rule(agenda.watchlist.thresholds)
    main.append(Paragraph(f"{rule} {caveat(pack.settings)}", NOTE))
    if stress := items.under_the_scenario(pack):
        main += [Paragraph("Under the scenario", HEADING), Paragraph(stress)]

    subtitle = "Agenda"
    if pack.settings.as_of:
        subtitle = facts(subtitle, f"as of {pack.settings.as_of}", items.compared_with(agenda))
    briefer = (lambda: agenda_page(pack, rows - 1)) if rows > 1 else None
    return Section(pack.title, subtitle, main, side, briefer)


def _losses(agenda: Agenda, portfolio: Portfolio) -> list[Block]:
    money = portfolio.borrowers.money

    def change(total: items.Total) -> str:
        if math.isnan(step := total.now - total.before):
            return ""
        if math.isclose(total.now, total.before, rel_tol=1e-6):
            return "unchanged"
        return f"{'up' if step > 0 else 'down'} {money(abs(step))} from {money(total.before)}"

    figures = [
        KeyFigure(each.label, money(each.now) if each.now >= 0 else formats.MISSING, change(each))
        for each in items.totals(agenda)
    ]
    source = f"Source of PDs: {wording.source_label(portfolio.lead.source)}."
    return [
        Paragraph(wording.headline(portfolio, agenda.options.confidence), LEAD),
        KeyFigures(figures),
        Paragraph(f"{source} {items.basis_of_the_changes(agenda, portfolio)}", NOTE),
    ]


def _counts(agenda: Agenda) -> KeyFigures:
    groups = watch_wording.groups(agenda.watchlist)
    return KeyFigures([KeyFigure(label, f"{len(rows):,}") for label, rows in groups.items()])


def _topic(topic: items.Topic, most: int, longest: int = _LONGEST_ITEM) -> Iterator[Paragraph]:
    if topic.opening or topic.items:
        yield Paragraph(topic.heading, HEADING)
    if topic.opening:
        yield Paragraph(formats.shortened(topic.opening, _LONGEST_PARAGRAPH), topic.style)
    for text in topic.items[:most]:
        yield Paragraph(formats.shortened(text, longest), topic.style)
    if more := len(topic.items[most:]):
        yield Paragraph(
            f"{'And ' * bool(most)}{more:,}{' more' * bool(most)} in the workbook.", NOTE
        )


def _watchlist(agenda: Agenda, most: int) -> list[Block]:
    rows, rest = agenda.to_discuss[:most], agenda.to_discuss[most:]
    if rows.empty:
        return []
    levels = [
        Paragraph(each.capitalize(), MARK if each == ALERT else BODY) for each in rows["level"]
    ]
    columns = [
        Column(
            "Issuer", [Paragraph(items.short_title(each), STRONG) for each in rows["title"]], True
        ),
        Column("Change", [*map(Paragraph, rows["news"])], is_words=True),
        Column("Why", [*map(Paragraph, _reasons(rows))], is_words=True),
        Column("Level", levels),
        column("Empirical PD", rows["empirical_pd"], rate),
        column("Before", rows["empirical_pd_before"], rate),
    ]
    if agenda.portfolio:
        money = agenda.portfolio.borrowers.money
        columns.append(
            column("Lent", rows["exposure"], lambda x: money(x) if x >= 0 else "nothing")
        )
    return [Table(columns, [Paragraph(_more(agenda, rest), STRONG)] if len(rest) else [])]


def _reasons(rows: pd.DataFrame) -> Iterable[str]:
    for row in rows.itertuples():
        why = formats.shortened(formats.capitalised(row.reason).removesuffix("."), 120)
        doubt = row.data_to_check
        yield f"{why}. Data to check: {formats.lowered(doubt)}" if doubt else why


def _more(agenda: Agenda, rest: pd.DataFrame) -> str:
    kinds = rest["news"].value_counts(sort=False)
    counts = formats.listing((f"{n:,} {formats.lowered(k)}" for k, n in kinds.items()), 9)
    lent = ""
    if agenda.portfolio:
        amount = rest["exposure"].sum()
        lent = f", with {agenda.portfolio.borrowers.money(amount) if amount else 'nothing'} lent"
    return f"And {len(rest):,} more{lent}: {counts}. The workbook lists them all."
