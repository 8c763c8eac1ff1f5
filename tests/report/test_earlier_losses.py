"""The agenda's "before" is what the `portfolio` command gives on the earlier date."""

import io
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from cli import main
from data.books import editing
from data.books.book import Book
from data.issuers.issuer import DatedRating, Issuer
from data.portfolio.holdings import Holdings, LossSettings, Position
from data.settings import Settings
from data.storage.book_file import write_book
from report import build_pack
from report.options import AgendaOptions
from tests.builders import collapse, make_issuer
from tests.report.reading import pages_of, records, workbook_of

# The euro's rate changes at the year end between these dates.
EARLIER, FAILED, TODAY = date(2023, 12, 28), date(2024, 1, 15), date(2024, 2, 23)
WEAK = make_issuer("Weak", values=collapse(), debt=9000.0, default_date=FAILED)
SOUND = make_issuer("Sound", 2, debt=900.0)
TO_WEAK, TO_SOUND = Position("Weak", 100, "USD"), Position("Sound", 200, "USD")
COUNTED = "Weak has defaulted since, and so is in none of today's estimates."
UNDATED = "No default date is known for Weak, so the earlier losses leave it out too"


def book_of(*positions, issuers=(WEAK, SOUND)):
    settings = Settings(("merton",), as_of=TODAY)
    return Book(issuers, settings, holdings=Holdings(positions, "millions"))


def pack_of(book):
    return build_pack(book, ["Sound"], options=AgendaOptions(since=EARLIER))


def before(book):
    """The expected loss, the ES and what is not covered, as the workbook has them."""
    rows = records(workbook_of(pack_of(book))["Agenda"])
    return [row["Before"] for row in rows[1:4]]


@pytest.fixture
def by_the_command(tmp_path, capsys):
    def figures(book):
        path = tmp_path / "book.jumpcredit"
        path.write_bytes(write_book(book))
        assert not main(["portfolio", str(path), "--as-of", str(EARLIER), "--levels", "0.99"])
        row = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0]
        return pytest.approx([row["expected_loss"], row["es"], row["uncovered_exposure"]])

    return figures


@pytest.mark.parametrize(
    "book",
    [
        book_of(TO_WEAK, TO_SOUND),
        book_of(TO_WEAK, TO_SOUND, issuers=(Issuer("Weak", default_date=FAILED), SOUND)),
        book_of(TO_WEAK, TO_SOUND, issuers=(replace(WEAK, default_date=EARLIER), SOUND)),
        book_of(replace(TO_WEAK, currency="EUR"), TO_SOUND),
        book_of(replace(TO_WEAK, defaulted=True), TO_SOUND, issuers=(make_issuer("Weak"), SOUND)),
    ],
    ids=["scored", "not covered", "in default by then", "in euros", "with no date"],
)
def test_before_is_the_portfolio_of_the_earlier_date(book, by_the_command):
    assert before(book) == by_the_command(book)


def test_before_is_in_todays_currency_where_another_was_then_the_largest(by_the_command):
    # A euro bought 1.0666 dollars on the earlier date, and buys 1.105 today.
    book = book_of(replace(TO_WEAK, currency="EUR"), replace(TO_SOUND, amount=108))
    assert before(book) == by_the_command(replace(book, losses=LossSettings("EUR")))


@pytest.mark.parametrize(
    "declared",
    [
        book_of(replace(TO_WEAK, defaulted=True), TO_SOUND),
        book_of(replace(TO_WEAK, rating="D"), TO_SOUND),
        book_of(TO_WEAK, TO_SOUND, issuers=(replace(WEAK, rating="SD"), SOUND)),
    ],
    ids=["by a flag", "by the position's rating", "by the issuer's rating"],
)
def test_a_declared_default_starts_on_the_issuers_default_date(declared, by_the_command):
    assert before(declared) == by_the_command(book_of(TO_WEAK, TO_SOUND))


def test_a_dated_rating_of_default_dates_a_declared_default(by_the_command):
    weak = replace(WEAK, default_date=None, ratings=(DatedRating(rating="D", day=FAILED),))
    declared = book_of(replace(TO_WEAK, defaulted=True), TO_SOUND, issuers=(weak, SOUND))
    assert before(declared) == by_the_command(book_of(TO_WEAK, TO_SOUND))


def test_an_older_default_is_neither_news_nor_undated():
    book = book_of(TO_WEAK, TO_SOUND, issuers=(replace(WEAK, default_date=EARLIER), SOUND))
    earlier = pack_of(book).agenda.earlier
    assert not earlier.defaulted_since
    assert not earlier.undated_defaults


@pytest.mark.parametrize("declared", [False, True])
def test_a_remembered_pack_gives_the_same_figures(declared, by_the_command):
    book = book_of(TO_WEAK, TO_SOUND)
    met = build_pack(editing.set_settings(as_of=EARLIER)(book), ["Sound"])
    today = book_of(replace(TO_WEAK, defaulted=declared), TO_SOUND)
    today = editing.remember_pack(met.agenda.to_remember("then", EARLIER))(today)
    assert before(today) == by_the_command(book)
    assert COUNTED in pages_of(pack_of(today), "pdf")[0]


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_the_first_page_gives_the_earlier_loss_and_says_why_it_fell(format, by_the_command):
    book = book_of(TO_WEAK, TO_SOUND)
    expected_loss = by_the_command(book).expected[0]
    agenda = pages_of(pack_of(book), format)[0]
    assert f"from USD {expected_loss:.3g}m" in agenda
    assert COUNTED in agenda
    assert UNDATED not in agenda


@pytest.mark.parametrize("issuers", [(SOUND,), (make_issuer("Weak"), SOUND)])
def test_a_default_with_no_date_is_not_left_out_in_silence(issuers):
    book = book_of(replace(TO_WEAK, defaulted=True), TO_SOUND, issuers=issuers)
    agenda = pages_of(pack_of(book), "pdf")[0]
    assert UNDATED in agenda
    assert COUNTED not in agenda
