"""The sheets of the agenda, the watchlist and the portfolio, with every row."""

from collections.abc import Iterator, Sequence

from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio, contribution_rows, summary
from analysis.watch import wording as watch_wording
from analysis.watch.columns import watch_columns
from analysis.wording import formats
from analysis.wording.columns import EXCEL_AMOUNT, EXCEL_PROBABILITY, EXCEL_SHARE
from data.notices import Notice
from report.content import agenda_items as items
from report.content.portfolio_page import portfolio_notes
from report.judgements import PD_OVERRIDE
from report.pack import Pack

from .table import ISSUER, Field, Quantity, Sheet, declared_sheet


def _statements(notices: Sequence[Notice]) -> str:
    return " ".join(each.statement for each in notices)


_NAME, _WARNINGS = Field("Name", "title"), Field("Warnings", "warnings", to_cell=_statements)
_EXPOSURE = Field("Exposure", "exposure", EXCEL_AMOUNT)
_EXPECTED = Field("Expected loss", "expected_loss", EXCEL_AMOUNT)
_SOURCE = Field("PDs from", "pd_source", to_cell=wording.source_label)


def agenda_sheets(pack: Pack) -> Iterator[Sheet]:
    portfolio = pack.agenda.portfolio
    amounts = (
        [f"Amounts lent and lost are in {portfolio.borrowers.money_unit}."] if portfolio else []
    )
    yield _agenda(pack, amounts)
    yield _watchlist(pack, amounts)
    if portfolio:
        yield _losses(pack, portfolio, amounts)
        yield _borrowers(pack, portfolio, amounts)
    if pack.judgements:
        yield _judgements(pack)


def _agenda(pack: Pack, amounts: list[str]) -> Sheet:
    agenda, portfolio = pack.agenda, pack.agenda.portfolio
    said = [("Watchlist", items.watchlist_in_words(agenda))]
    if portfolio:
        said.insert(0, ("Portfolio", wording.headline(portfolio, agenda.options.confidence)))
        said.insert(1, ("Portfolio", items.basis_of_the_changes(agenda, portfolio)))
        for topic in items.topics(pack, portfolio):
            said += [(topic.heading, text) for text in (topic.opening, *topic.items)]
    said.append(("Under the scenario", items.under_the_scenario(pack)))
    records = [
        {"topic": "Totals", **each._asdict(), "change": each.now - each.before}
        for each in items.totals(agenda)
    ]
    fields = [Field("Topic", "topic"), Field("Item", "label")]
    if records:
        fields += [
            Field(key.capitalize(), key, EXCEL_AMOUNT) for key in ("now", "before", "change")
        ]
    records += [{"topic": topic, "label": text} for topic, text in said if text]
    remarks = [f"{formats.capitalised(items.compared_with(agenda))}.", *amounts]
    return Sheet("Agenda", fields, records, remarks)


def _watchlist(pack: Pack, amounts: list[str]) -> Sheet:
    agenda = pack.agenda
    borrowers = agenda.portfolio.borrowers if agenda.portfolio else None
    remarks = [watch_wording.rule(agenda.watchlist.thresholds), *amounts]
    remarks.append(f"{formats.capitalised(items.compared_with(agenda))}.")
    return declared_sheet(
        "Watchlist", watch_columns(borrowers).of("workbook"), agenda.standings, remarks
    )


def _losses(pack: Pack, portfolio: Portfolio, amounts: list[str]) -> Sheet:
    fields = [
        _SOURCE,
        Field("Stressed", "stressed"),
        Field("Level", "level", "0.0##%"),
        _EXPOSURE,
        Field("Not covered", "uncovered_exposure", EXCEL_AMOUNT),
        _EXPECTED,
        Field("VaR", "var", EXCEL_AMOUNT),
        Field("ES", "es", EXCEL_AMOUNT),
        Field("In default", "defaulted_exposure", EXCEL_AMOUNT),
        Field("Loss on those in default", "defaulted_loss", EXCEL_AMOUNT),
    ]
    records = []
    for stressed, each in (("No", portfolio), ("Yes", pack.agenda.stressed_portfolio)):
        for row in (
            summary(each, pack.agenda.options.confidences).to_dict("records") if each else ()
        ):
            records.append(row | {"stressed": stressed})
    notes = [text for texts in portfolio_notes(pack, portfolio).values() for text in texts]
    return Sheet("Portfolio", fields, records, [*amounts, *notes])


def _borrowers(pack: Pack, portfolio: Portfolio, amounts: list[str]) -> Sheet:
    level = pack.agenda.options.confidence
    fields = [
        ISSUER,
        Field("Name", "name"),
        _EXPOSURE,
        Field("Limit", "limit", EXCEL_AMOUNT),
        Field("LGD", "lgd", EXCEL_SHARE),
        Field("PD", "pd", EXCEL_PROBABILITY),
        _SOURCE,
        _EXPECTED,
        Field(f"Part of ES {wording.level_label(level)}", "es_contribution", EXCEL_AMOUNT),
        Field("Sector", "sector"),
        Field("Rating", "rating"),
        _WARNINGS,
    ]
    rows = contribution_rows(portfolio.lead, level)
    return Sheet("Borrowers", fields, rows.to_dict("records"), amounts)


def _judgements(pack: Pack) -> Sheet:
    keys = {"What": "kind", "Value": "value", "Set to": "shown", "Before": "before"}
    keys |= {"Reason": "reason", "When": "when", "Who": "who"}
    records = [
        each._asdict()
        | {
            "value": Quantity(
                each.value, EXCEL_PROBABILITY if each.kind == PD_OVERRIDE else EXCEL_AMOUNT
            )
        }
        for each in pack.judgements
    ]
    return Sheet("Overrides", [ISSUER, _NAME, *map(Field, keys, keys.values())], records)
