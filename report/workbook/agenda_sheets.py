"""The sheets of the agenda, the watchlist and the portfolio, with every row."""

import pandas as pd

from analysis.evidence.wording import pressure_record
from analysis.portfolio import wording
from analysis.portfolio.columns import SUMMARY_COLUMNS, borrower_columns
from analysis.portfolio.losses import Portfolio, summary
from analysis.watch import wording as watch_wording
from analysis.watch.columns import watch_columns
from analysis.watch.rating_news import MEANING
from analysis.wording import formats
from analysis.wording.columns import EXCEL_AMOUNT, EXCEL_PROBABILITY
from report.agenda import Agenda
from report.content import agenda_items as items
from report.content.portfolio_page import portfolio_notes
from report.judgements import JUDGEMENT_COLUMNS, PD_OVERRIDE, Judgement, judgement_rows
from report.pack import Pack

from .table import Field, Quantity, Record, Sheet, declared_sheet


def agenda_sheets(pack: Pack) -> list[Sheet]:
    sheets = [_agenda(pack), _watchlist(pack.agenda)]
    if portfolio := pack.agenda.portfolio:
        sheets += [_losses(pack, portfolio), _borrowers(pack.agenda, portfolio)]
    if pack.judgements:
        sheets.append(_judgements(pack))
    return sheets


def _unit_remarks(agenda: Agenda) -> list[str]:
    if not agenda.portfolio:
        return []
    return [f"Amounts lent and lost are in {agenda.portfolio.borrowers.money_unit}."]


def _comparison_remark(agenda: Agenda) -> str:
    return f"{formats.capitalised(items.compared_with(agenda))}."


def _agenda(pack: Pack) -> Sheet:
    agenda = pack.agenda
    fields = [Field("Topic", "topic"), Field("Item", "item")]
    if agenda.portfolio:
        fields += [
            Field("Now", "now", EXCEL_AMOUNT),
            Field("Before", "before", EXCEL_AMOUNT),
            Field("Change", "change", EXCEL_AMOUNT),
        ]
    records: list[Record] = [
        {
            "topic": "Totals",
            "item": total.workbook_label or total.label,
            "now": total.now,
            "before": total.before,
            "change": total.now - total.before,
        }
        for total in items.totals(agenda)
    ]
    for topic in _topics(pack):
        texts = (topic.opening, *topic.items)
        records += [{"topic": topic.heading, "item": text} for text in texts if text]
    return Sheet("Agenda", fields, records, [_comparison_remark(agenda), *_unit_remarks(agenda)])


def _topics(pack: Pack) -> list[items.Topic]:
    agenda, portfolio = pack.agenda, pack.agenda.portfolio
    watchlist = [
        items.Topic("Watchlist", items.watchlist_in_words(agenda)),
        items.Topic("Watchlist", items.outside_the_watchlist(agenda)),
        *items.rating_topics(agenda),
    ]
    scenario = items.Topic("Under the scenario", items.under_the_scenario(pack))
    if not portfolio:
        return [*watchlist, scenario]
    return [
        items.Topic("Portfolio", wording.headline(portfolio, agenda.options.confidence)),
        items.Topic("Portfolio", items.basis_of_the_changes(agenda, portfolio)),
        *watchlist,
        *items.topics(pack, portfolio),
        scenario,
    ]


def _watchlist(agenda: Agenda) -> Sheet:
    columns = watch_columns(agenda.borrowers)
    rule = watch_wording.rule(agenda.watchlist.thresholds)
    remarks = [rule, *_unit_remarks(agenda), _comparison_remark(agenda)]
    remarks += [MEANING, pressure_record()]
    return declared_sheet("Watchlist", columns.of("workbook"), agenda.standings, remarks)


def _losses(pack: Pack, portfolio: Portfolio) -> Sheet:
    agenda, confidences = pack.agenda, pack.agenda.options.confidences
    rows = summary(portfolio, confidences).assign(stressed="No")
    if agenda.stressed_portfolio:
        stressed = summary(agenda.stressed_portfolio, confidences).assign(stressed="Yes")
        rows = pd.concat([rows, stressed], ignore_index=True)
    remarks = _unit_remarks(agenda)
    for notes in portfolio_notes(pack, portfolio).values():
        remarks += notes
    return declared_sheet("Portfolio", SUMMARY_COLUMNS.of("workbook"), rows, remarks)


def _borrowers(agenda: Agenda, portfolio: Portfolio) -> Sheet:
    confidence = agenda.options.confidence
    columns = borrower_columns(portfolio, confidence).of("workbook")
    rows = portfolio.lead.contributions(confidence)
    return declared_sheet("Borrowers", columns, rows, _unit_remarks(agenda))


def _judgements(pack: Pack) -> Sheet:
    rows = judgement_rows(pack.judgements)
    rows["value"] = pd.Series([_quantity(each) for each in pack.judgements], dtype=object)
    return declared_sheet("Overrides", JUDGEMENT_COLUMNS.of("workbook"), rows, remarks=())


def _quantity(judgement: Judgement) -> Quantity:
    is_pd = judgement.kind == PD_OVERRIDE
    return Quantity(judgement.value, EXCEL_PROBABILITY if is_pd else EXCEL_AMOUNT)
