from dataclasses import replace
from datetime import date

import pytest

from analysis.evidence.figures import figures_of
from analysis.portfolio import wording
from analysis.portfolio.losses import portfolio_of, summary, with_loan
from analysis.scoring.scores import score
from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Holdings, LossSettings, Override, Position
from data.scenario import Scenario
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from tests.builders import make_issuer

SCORED = make_issuer("Scored", debt=9000.0, rating="B")
ISSUERS = (
    SCORED,
    make_issuer("Ended", rows=100, rating="BBB"),
    make_issuer("Failed", default_date=date(2023, 6, 1)),
    make_issuer("Set"),
)
POSITIONS = (
    Position("Scored", 100, "USD"),
    Position("SCORED Inc", 50, "EUR", seniority="subordinated", limit=120),
    Position("Ended", 200, "USD"),
    Position("Failed", 40, "USD"),
    Position("Set", 30, "USD", pd=0.5),
    Position("First Bank", 20, "USD", rating="Ba2"),
    Position("Nobody", 10, "USD", lgd=0.9),
    Position("Scored", -70, "USD"),
    Position("Bund", 999, "EUR", kind="government"),
)
BOOK = Book(
    ISSUERS,
    Settings(exchange_rates=(("EUR", 0.5),)),
    holdings=Holdings(POSITIONS),
    overrides={"Set": Override(0.1, "Guarantee", date(2024, 1, 1))},
)


def names(book=BOOK, source="empirical", scenario=None):
    return portfolio_of(book, [source], scenario).lead.names.set_index("issuer")


@pytest.mark.parametrize(("source", "scored"), [(s, s) for s in ("empirical", "merton", "rating")])
def test_where_each_pd_comes_from(source, scored):
    found = names(source=source)
    assert found["pd_source"].to_dict() == {
        "Scored": scored,
        "Ended": "rating",
        "Failed": "defaulted",
        "Set": "override",
        "First Bank": "rating",
        "Nobody": "not covered",
    }
    # S&P's one-year rates for BBB and BB.
    assert found["pd"][["Ended", "First Bank", "Set"]].tolist() == pytest.approx(
        [14e-4, 56e-4, 0.1]
    )


def test_the_pds_are_those_of_the_other_pages_and_never_real_world():
    settings, crash = BOOK.dated_settings, Scenario(equity_shock=-0.5)
    real_world = replace(BOOK, settings=replace(BOOK.settings, measure="real-world"))
    merton = score([SCORED], replace(settings, models=("merton",)))["pd"][0]
    assert names(real_world, "merton")["pd"]["Scored"] == merton
    stressed = figures_of(SCORED, settings, crash).pd_at(1.0).value
    assert names(scenario=crash)["pd"]["Scored"] == stressed > names()["pd"]["Scored"]


def test_basels_lgds_and_one_currency():
    found = names()
    assert found["exposure"]["Scored"] == 200
    assert found["lgd"][["Scored", "First Bank", "Nobody"]].tolist() == pytest.approx(
        [(0.40 + 0.75) / 2, 0.45, 0.9]
    )
    typed = names(replace(BOOK, losses=LossSettings("EUR", lgd=0.6)))
    assert typed["lgd"][["Scored", "Nobody"]].tolist() == pytest.approx([0.6, 0.9])
    assert typed.loc["Scored", ["exposure", "limit"]].tolist() == [100, 120]


def test_every_position_is_accounted_for():
    portfolio = portfolio_of(BOOK, ["rating"])
    (row,) = summary(portfolio, [0.99]).to_dict("records")
    assert (row["exposure"], row["uncovered_exposure"]) == (500, 10)
    assert (row["defaulted_exposure"], row["defaulted_loss"]) == (40, 16)
    by_hand = 115 * 0.0293 + 80 * 0.0014 + 12 * 0.1 + 9 * 0.0056
    assert row["expected_loss"] == pytest.approx(by_hand)
    assert row["var"] == pytest.approx(115)
    assert portfolio.lead.contributions(0.99)["es_contribution"].sum() == pytest.approx(row["es"])
    assert portfolio.borrowers.set_aside == {
        "Government and agency debt": [1998],
        "Short positions": [-70],
    }
    assert portfolio.borrowers.conversions == ("1 EUR = 2 USD",)


def test_a_loan_adds_its_own_expected_loss_and_may_break_a_limit():
    before = portfolio_of(BOOK, ["rating"])
    after = portfolio_of(with_loan(BOOK, before, "Scored", 50), ["rating"])
    assert after.lead.expected_loss - before.lead.expected_loss == pytest.approx(
        50 * 0.575 * 0.0293
    )
    assert (len(before.lead.breaches), after.lead.breaches["issuer"].tolist()) == (0, ["Scored"])


@pytest.mark.parametrize(
    ("position", "cause"),
    [
        (Position("X", 1, "XYZ", place="row 9"), "XYZ, the currency of X in row 9"),
        (Position("X", 1, place="row 9"), "X in row 9 has no currency"),
        (Position("Scored", 1, "USD", limit=120), "different limits"),  # the other is in euros
    ],
)
def test_what_cannot_be_used_names_its_row(position, cause):
    with pytest.raises(InputError, match=cause):
        names(replace(BOOK, holdings=Holdings((*POSITIONS, position))))


def test_a_renamed_issuer_keeps_its_positions_and_override_and_all_is_saved():
    book = read_book(write_book(editing.set_fields("Set", name="Renamed")(BOOK)))
    assert book.holdings == BOOK.holdings
    assert names(book).loc["Renamed", ["exposure", "pd"]].tolist() == [30, 0.1]


def test_a_borrower_takes_the_worst_rating_of_its_senior_positions():
    positions = (
        Position("A", 90, rating="A", sector="Non-financial"),
        Position("A", 5, rating="Ba1"),
        Position("A", 0, rating="CCC", seniority="subordinated"),
    )
    (row,) = portfolio_of(Book(holdings=Holdings(positions)), ["rating"]).lead.names.itertuples()
    assert (row.rating, row.lgd) == ("Ba1", pytest.approx(0.4))


def test_no_total_leaves_out_an_amount_that_has_no_exchange_rate():
    cash = (Position("Deposit", 5, code, kind="cash") for code in ("USD", "XYZ"))
    book = Book(holdings=Holdings((Position("A", 1, "USD"), *cash)))
    said = wording.set_aside(portfolio_of(book, ["rating"]))
    assert "(2 positions, not all with an exchange rate)" in said


def test_a_pd_of_zero_in_a_file_is_an_override_and_a_loss_of_zero():
    portfolio = portfolio_of(Book(holdings=Holdings((Position("A", 9, pd=0.0),))), ["rating"])
    (row,) = summary(portfolio, [0.99]).itertuples()
    assert (row.overridden_exposure, row.expected_loss, row.var, row.es) == (9, 0, 0, 0)


def test_an_override_is_shown_as_it_was_set():
    book = Book(holdings=Holdings((Position("A", 9, pd=0.125), Position("B", 1, rating="B"))))
    losses = portfolio_of(book, ["empirical"]).lead
    assert losses.names["pd"].map(wording.pd_format(losses)).tolist() == ["12.50%", "2.9%"]


@pytest.mark.parametrize(("correlation", "is_said"), [(None, True), (0.2, False)])
def test_basels_correlation_is_said_to_lack_its_rise_for_financial_firms(correlation, is_said):
    book = replace(BOOK, losses=LossSettings(correlation=correlation))
    first, *_ = wording.assumptions(portfolio_of(book, ["rating"]), book, None)
    assert ("large financial firms" in first) == is_said
