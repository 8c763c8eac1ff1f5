from dataclasses import replace
from datetime import date

import pytest

from data.books import editing
from data.books.past_packs import PastPack, ReportedFigures
from data.issuers.history import History
from data.issuers.issuer import BalanceSheet, Repair, Source
from data.portfolio.holdings import Holdings, Override, Position
from data.reference.evidence import shipped
from data.reference.ratings import STANDARD_SCALE
from data.scenario import Scenario
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from report import build_pack
from report.options import AgendaOptions
from tests.builders import make_curve


@pytest.fixture
def book(book):
    """Without debt nothing is fitted, and the fingerprint is the same work."""
    return replace(book, issuers=tuple(replace(each, debt=None) for each in book.issuers))


def code(book, names=None, **options):
    return build_pack(book, names or book.names, **options).fingerprint


def with_acme(book, **fields):
    return replace(book, issuers=(replace(book.issuers[0], **fields), *book.issuers[1:]))


def test_it_survives_saving_and_reopening(book):
    book = with_acme(book, maturity=3, balance_sheets=(BalanceSheet(date(2023, 3, 31), 900),))
    assert code(read_book(write_book(book))) == code(book)


def test_what_moves_no_figure_leaves_it_alone(book):
    same = [
        replace(book, pack_title="Another", view={"issuer": "Borealis"}),
        with_acme(
            book,
            comment="A view.",
            recommendation="Exit.",
            sources=(Source("Debt", "renamed.csv"),),
        ),
        replace(book, issuers=book.issuers[::-1]),
        replace(book, settings=replace(book.dated_settings, window=252)),
    ]
    assert {code(each) for each in same} == {code(book, horizon=1, more_horizons=[5])}


def test_every_input_that_moves_a_figure_changes_it(book):
    history = book.issuers[0].history
    nudged = History(history.dates, [history.values[0] + 1e-9, *history.values[1:]])
    issuer_changes = {
        "history": nudged,
        "shares": 10.0,
        "debt": 1501.0,
        "balance_sheets": (BalanceSheet(total_liabilities=1.0),),
        "default_point": "liabilities",
        "debt_adjustment": 1.0,
        "maturity": 4.0,
        "drift": 0.0,
        "repairs": (Repair("scale_debt", "", factor=2),),
    }
    setting_changes = {
        "models": ("neggamma",),
        "rate": 0.021,
        "rate_curves": (make_curve({"2024-01-02": 0.04}),),
        "as_of": date(2024, 1, 2),
        "window": 200,
        "measure": "real-world",
        "kurtosis": "scaled",
        "maturity_clock": "fixed",
        "term_structure": "single",
        "reporting_lag_days": 44,
        "own_fit": shipped()["liabilities"].default_rates,
        "exchange_rates": (("EUR", 0.9),),
        "repair": True,
    }
    assert {*setting_changes, "book_end"} == set(vars(Settings()))
    day = setting_changes["as_of"]
    books = [
        book,
        replace(book, settings=replace(book.settings, as_of=day, book_end=day)),
        replace(book, master_scale=replace(STANDARD_SCALE, bands=STANDARD_SCALE.bands[1:])),
        *(with_acme(book, **{field: value}) for field, value in issuer_changes.items()),
        *(
            replace(book, settings=replace(book.settings, **{field: value}))
            for field, value in setting_changes.items()
        ),
    ]
    options = [
        {"names": ["Acme"]},
        {"horizon": 2},
        {"more_horizons": [2.25]},
        {"lead": "merton"},
        {"scenario": Scenario(equity_shock=-0.3)},
        {"scenario": Scenario(equity_shock=-0.2)},
    ]
    codes = [*map(code, books), *(code(book, **each) for each in options)]
    assert len(set(codes)) == len(codes)


def test_every_input_of_the_agenda_changes_it(book):
    book, day = replace(book, holdings=Holdings((Position("Acme", 5),))), date(2024, 1, 2)
    edits = [
        editing.set_book(),
        editing.set_book(holdings=Holdings((Position("Acme", 6),))),
        editing.match({"Acme": "Borealis"}),
        editing.set_override("Acme", Override(0.1, "Why")),
        editing.set_override("Acme", Override(0.2, "Why")),
        editing.set_losses(lgd=0.5),
        editing.set_thresholds(watch=0.02),
        editing.set_fields("Borealis", maturity=3),  # it has no page, but is on the watchlist
        editing.remember_pack(PastPack(day, day, "a", {"Acme": ReportedFigures("clear")})),
        editing.remember_pack(PastPack(day, day, "a", {"Acme": ReportedFigures("watch")})),
    ]
    terms = [
        AgendaOptions(since=day),
        AgendaOptions(sources=["rating"]),
        AgendaOptions(confidence=0.999),
    ]
    codes = [code(edit(book), ["Acme"]) for edit in edits]
    codes += [code(book, ["Acme"], options=each) for each in terms]
    assert len(set(codes)) == len(codes)
