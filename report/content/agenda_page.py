"""The first page: what the committee has to discuss. It is shortened until it fits one page."""

from functools import partial

import pandas as pd

from analysis.evidence.wording import caveat
from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio
from analysis.watch import wording as watch_wording
from analysis.watch.columns import downgrade_columns, pressure_columns, watch_columns
from analysis.watch.rating_news import MOST_SHOWN
from analysis.watch.rule import ALERT
from analysis.wording import formats
from analysis.wording.columns import Column
from report.agenda import Agenda
from report.pack import Pack
from report.theme import BODY, HEADING, LEAD, MARK, NOTE, STRONG, TextStyle

from . import agenda_items as items
from .blocks import (
    Block,
    CellStyle,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Section,
    Table,
    declared_columns,
)
from .provenance import facts

_MOST_ROWS = 18
# In characters.
_LONGEST_REASON = 120
_LONGEST_ITEM = 160
_LONGEST_PARAGRAPH = 400


def agenda_page(pack: Pack) -> Section:
    topics = items.topics(pack, pack.agenda.portfolio) if pack.agenda.portfolio else []
    return _page(pack, items.recommendations(pack), topics, _MOST_ROWS)


def _page(
    pack: Pack, recommendations: items.Topic, topics: list[items.Topic], most_rows: int
) -> Section:
    """Make the page with at most that many rows of the watchlist, and half as many of a topic."""
    agenda, most_items = pack.agenda, most_rows // 2
    summary = formats.shortened(items.watchlist_in_words(agenda), _LONGEST_PARAGRAPH)
    advice = _topic(recommendations, most_items, _LONGEST_PARAGRAPH)
    main: list[Block]
    if agenda.portfolio:
        main = [*_losses(agenda, agenda.portfolio), *advice]
        main += [Paragraph("Watchlist", HEADING), Paragraph(summary)]
    else:
        main = [Paragraph(summary, LEAD), _counts(agenda), *advice]
    if not agenda.to_discuss.empty:
        main.append(_watchlist(agenda, most_rows))
    if outside := items.outside_the_watchlist(agenda):
        main.append(Paragraph(outside))
    main += _ratings(agenda, most_rows)
    rule = watch_wording.rule(agenda.watchlist.thresholds)
    main.append(Paragraph(f"{rule} {caveat(pack.settings)}", NOTE))
    if stress := items.under_the_scenario(pack):
        main += [Paragraph("Under the scenario", HEADING), Paragraph(stress)]

    side = []
    for topic in topics:
        side += _topic(topic, most_items, _LONGEST_ITEM)

    subtitle = "Agenda"
    if pack.settings.as_of:
        subtitle = facts(subtitle, f"as of {pack.settings.as_of}", items.compared_with(agenda))
    shorter = None
    if most_rows > 1:
        shorter = partial(_page, pack, recommendations, topics, most_rows - 1)
    return Section(pack.title, subtitle, main, side, shorter)


def _losses(agenda: Agenda, portfolio: Portfolio) -> list[Block]:
    source = f"Source of PDs: {wording.source_label(portfolio.lead.source)}."
    return [
        Paragraph(wording.headline(portfolio, agenda.options.confidence), LEAD),
        KeyFigures(items.total_cards(agenda, portfolio)),
        Paragraph(f"{source} {items.basis_of_the_changes(agenda, portfolio)}", NOTE),
    ]


def _counts(agenda: Agenda) -> KeyFigures:
    groups = watch_wording.groups(agenda.scope.ours)
    return KeyFigures([KeyFigure(label, f"{len(rows):,}") for label, rows in groups.items()])


def _topic(topic: items.Topic, most_items: int, longest_item: int) -> list[Paragraph]:
    if not (topic.opening or topic.items):
        return []
    paragraphs = [Paragraph(topic.heading, HEADING)]
    if topic.opening:
        opening = formats.shortened(topic.opening, _LONGEST_PARAGRAPH)
        paragraphs.append(Paragraph(opening, topic.style))
    shown = topic.items[:most_items]
    paragraphs += [Paragraph(formats.shortened(item, longest_item), topic.style) for item in shown]
    if left_out := len(topic.items) - len(shown):
        count = f"And {left_out:,} more" if shown else f"{left_out:,}"
        paragraphs.append(Paragraph(f"{count} in the workbook.", NOTE))
    return paragraphs


def _watchlist(agenda: Agenda, most_rows: int) -> Table:
    to_discuss = agenda.to_discuss
    rows, left_out = to_discuss.iloc[:most_rows], to_discuss.iloc[most_rows:]
    rows = rows.assign(
        title=rows["title"].map(items.short_title),
        reason=list(map(_brief_reason, rows["reason"], rows["data_to_check"])),
    )
    styles: dict[str, CellStyle] = {"title": STRONG, "level": _level_style}
    columns = declared_columns(watch_columns(agenda.borrowers).of("pack"), rows, styles)
    if left_out.empty:
        return Table(columns)
    return Table(columns, [Paragraph(_count_of_the_rest(agenda, left_out), STRONG)])


def _ratings(agenda: Agenda, most_rows: int) -> list[Block]:
    """Make the section on ratings, which gives up rows as the watchlist does."""
    news, summary = agenda.ratings, items.ratings_in_words(agenda)
    if not summary:
        return []
    blocks: list[Block] = [
        Paragraph("Ratings", HEADING),
        Paragraph(formats.shortened(summary, 2 * _LONGEST_PARAGRAPH)),
    ]
    most_rows = min(most_rows, MOST_SHOWN)
    if not news.downgraded.empty:
        columns = downgrade_columns(agenda.borrowers).of("pack")
        blocks.append(_short_table(columns, news.downgraded, most_rows))
    if not news.under_pressure.empty:
        is_any_at_edge = any(each.is_at_edge for each in news.shown["pressure"].head(most_rows))
        without = [] if is_any_at_edge else ["at_edge"]
        columns = pressure_columns(agenda.borrowers).of("pack", without)
        blocks.append(_short_table(columns, news.under_pressure, most_rows))
    return blocks


def _short_table(columns: list[Column], rows: pd.DataFrame, most_rows: int) -> Table:
    shown = rows.iloc[:most_rows]
    shown = shown.assign(title=shown["title"].map(items.short_title))
    printed = declared_columns(columns, shown, styles={"title": STRONG, "at_edge": MARK})
    if left_out := len(rows) - len(shown):
        return Table(printed, [Paragraph(f"And {left_out:,} more in the workbook.", NOTE)])
    return Table(printed)


def _level_style(level: str) -> TextStyle:
    return MARK if level == ALERT else BODY


def _brief_reason(reason: str, data_to_check: str) -> str:
    brief = formats.shortened(reason.removesuffix("."), _LONGEST_REASON)
    if data_to_check:
        return f"{brief}. Data to check: {formats.lowered(data_to_check)}"
    return brief


def _count_of_the_rest(agenda: Agenda, left_out: pd.DataFrame) -> str:
    opening = f"And {len(left_out):,} more"
    if agenda.portfolio:
        amount = left_out["exposure"].sum()
        lent = agenda.portfolio.borrowers.money(amount) if amount else "nothing"
        opening += f", with {lent} lent"
    by_news = left_out["news"].value_counts(sort=False)
    counts = [f"{count:,} {formats.lowered(news)}" for news, count in by_news.items()]
    return f"{opening}: {formats.listing(counts, len(counts))}. The workbook lists them all."
