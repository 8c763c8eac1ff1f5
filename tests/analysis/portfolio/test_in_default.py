import pytest

from analysis.portfolio.in_default import issuers_in_default, ratings_of_positions
from data.books.book import Book
from data.issuers.issuer import Issuer
from data.portfolio.holdings import Holdings, Position

ISSUERS = (Issuer("NV", company="Norvane Inc"), Issuer("ELM", company="Elm Paper plc"))


def book_of(*positions, **matches):
    return Book(ISSUERS, holdings=Holdings(positions), matches=matches)


@pytest.mark.parametrize("sign", [{"defaulted": True}, {"rating": "D"}, {"rating": "sd"}])
def test_a_position_in_default_names_its_issuer_even_with_no_exchange_rate(sign):
    book = book_of(Position("Norvane", 5, "XXX", **sign), Position("Elm Paper", 5, rating="B"))
    assert issuers_in_default(book) == {"NV"}


def test_a_subsidiary_or_a_stranger_in_default_is_not_an_issuer_in_default():
    failed = [Position(name, 1, defaulted=True) for name in ("Tiny", "Stranger")]
    assert issuers_in_default(book_of(Position("NV", 5), *failed, Tiny="NV")) == set()


def test_confirming_an_issuers_own_name_does_not_make_it_a_subsidiary():
    assert issuers_in_default(book_of(Position("Norvane", 5, rating="D"), Norvane="NV")) == {"NV"}


def test_an_issuers_rating_is_the_worst_of_its_own_senior_positions():
    book = book_of(
        Position("Norvane", 5, rating="A"),
        Position("NV", 5, rating="Baa2"),
        Position("NV", 5, rating="BB", seniority="subordinated"),
        Position("Tiny", 5, rating="CCC"),
        Position("Elm Paper", 5),
        Tiny="NV",
    )
    assert ratings_of_positions(book) == {"NV": "Baa2"}
