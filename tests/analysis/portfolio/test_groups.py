"""What a subsidiary's rows say is its own, and for the rest it follows its parent."""

from dataclasses import replace
from datetime import date

import pytest

from analysis.portfolio import wording
from analysis.portfolio.borrowers import borrowers_of
from analysis.portfolio.in_default import issuers_in_default
from analysis.portfolio.losses import portfolio_of, with_loan
from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import DatedRating, Issuer
from data.portfolio.holdings import Holdings, LossSettings, Override, Position
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import make_issuer

RATE_OF = {"A": 0.0005, "B": 0.0293}  # S&P's one-year default rates
FAILED = Issuer("Parent", default_date=date(2020, 6, 1))


def group(parent=None, tiny=None, issuer=None, **fields):
    positions = (Position("Parent", 1000, **parent or {}), Position("Tiny", 10, **tiny or {}))
    return Book(
        (issuer or Issuer("Parent"),),
        holdings=Holdings(positions),
        matches={"Tiny": "Parent"},
        losses=LossSettings(lgd=1.0),
        **fields,
    )


def losses_of(book, source="rating", scenario=None):
    return portfolio_of(book, [source], scenario).lead


def by_name(book, column, source="rating"):
    return losses_of(book, source).names.set_index("issuer")[column].to_dict()


@pytest.mark.parametrize("tiny", [{"pd": 0.2, "limit": 5}, {"defaulted": True}, {"rating": "B"}])
def test_a_subsidiary_with_its_own_figure_loses_what_it_would_alone(tiny):
    book = group({"rating": "A"}, tiny)
    matched, alone = losses_of(book), losses_of(replace(book, matches={}))
    assert matched.estimates(0.999) == alone.estimates(0.999)
    assert matched.defaulted_loss == alone.defaulted_loss
    assert by_name(book, "pd")["Parent"] == pytest.approx(RATE_OF["A"])


def test_a_subsidiarys_rating_does_not_cover_its_parent_and_the_books_does_not_hide_it():
    assert by_name(group(tiny={"rating": "B"}), "pd_source")["Parent"] == "not covered"
    book = group(tiny={"rating": "B"}, issuer=Issuer("Parent", rating="A"))
    assert by_name(book, "pd") == pytest.approx({"Parent": RATE_OF["A"], "Tiny": RATE_OF["B"]})


def test_a_subsidiarys_sector_sets_only_its_own_lgd():
    book = replace(group(tiny={"sector": "Financials"}), losses=LossSettings())
    assert by_name(book, "lgd") == pytest.approx({"Parent": (400 + 4.5) / 1010})


@pytest.mark.parametrize("tiny", [{}, {"limit": 50}, {"rating": "NR"}, {"pd": 0.02}])
def test_a_subsidiary_at_its_parents_pd_defaults_with_it(tiny):
    losses = losses_of(group({"pd": 0.02}, tiny))
    assert losses.estimates(0.99) == pytest.approx((20.2, 1010, 1010))
    parts = losses.contributions(0.99)
    assert parts["es_contribution"].tolist() == pytest.approx(parts["exposure"].tolist())


def test_a_parents_score_comes_before_a_subsidiarys_rating_and_moves_with_a_scenario():
    book = group(tiny={"rating": "B"}, issuer=make_issuer("Parent", debt=9000.0))
    calm, crash = (losses_of(book, "empirical", s) for s in (None, Scenario(equity_shock=-0.5)))
    assert set(calm.names["pd_source"]) == {"empirical"}
    assert crash.names["pd"][1] == crash.names["pd"][0] > calm.names["pd"][0]


def test_a_subsidiarys_limit_is_its_own_and_a_parents_is_the_groups():
    def breaches(parents, tinys):
        return wording.breaches(
            portfolio_of(group({"limit": parents}, {"limit": tinys}), ["rating"])
        )

    assert breaches(None, 50) == []
    assert breaches(2000, 5) == ["Tiny is over its limit: 10 against 5."]
    assert breaches(1005, 50) == [
        "Parent, with its subsidiaries, is over its limit: 1,010 against 1,005."
    ]


def test_the_exposure_to_an_issuer_is_the_groups():
    held = borrowers_of(group(tiny={"pd": 0.2}))
    assert held.exposure_to(held.table["issuer"])[0] == 1010


@pytest.mark.parametrize("how", [{"parent": {"defaulted": True}}, {"issuer": FAILED}])
@pytest.mark.parametrize(
    ("tiny", "lost"), [({}, 1010), ({"limit": 50, "rating": "A"}, 1010), ({"pd": 0.2}, 1000)]
)
def test_a_parents_default_takes_a_subsidiary_that_has_no_pd_of_its_own(how, tiny, lost):
    assert losses_of(group(tiny=tiny, **how)).defaulted_loss == lost


def test_an_override_goes_down_to_a_subsidiary_with_no_pd_and_never_up():
    on_parent, on_tiny = ({name: Override(0.1, "Why")} for name in ("Parent", "Tiny"))
    assert by_name(group(tiny={"limit": 50}, overrides=on_parent), "pd")["Tiny"] == 0.1
    assert by_name(group(tiny={"pd": 0.2}, overrides=on_parent), "pd")["Tiny"] == 0.2
    assert by_name(group({"pd": 0.01}, overrides=on_tiny), "pd") == {"Parent": 0.01, "Tiny": 0.1}


def test_a_position_rated_d_is_in_default_whatever_the_books_rating():
    book = group({"rating": "D"}, issuer=Issuer("Parent", rating="A"))
    assert losses_of(book).defaulted_loss == 1010


def test_a_name_that_is_called_the_same_company_speaks_for_the_issuer():
    book = group(tiny={"defaulted": True})
    (notice,) = borrowers_of(book).notices
    assert "Tiny" in notice.cause
    same = editing.set_same_company({"Tiny": True})(book)
    assert (losses_of(same).defaulted_loss, issuers_in_default(same)) == (1010, {"Parent"})
    assert editing.set_same_company({"Tiny": False})(same) == book


def test_names_that_only_share_a_ticker_do_not_speak_for_each_other():
    ticker = (("ticker", "F"),)
    motor = Position("Ford Motor", 100, rating="A", identifiers=ticker)
    credit = Position("Ford Credit", 1, defaulted=True, identifiers=ticker)
    book = Book((Issuer("F"),), holdings=Holdings((motor, credit)))
    assert (losses_of(book).exposure("defaulted"), issuers_in_default(book)) == (1, set())


@pytest.mark.parametrize(("borrower", "pd"), [("Parent", 0.01), ("Tiny", 0.2)])
def test_a_loan_takes_its_borrowers_pd_and_counts_against_the_parents_limit(borrower, pd):
    book = group({"pd": 0.01, "limit": 1050}, {"pd": 0.2})
    before = portfolio_of(book, ["rating"])
    after = portfolio_of(with_loan(book, before, borrower, 100), ["rating"])
    assert after.lead.expected_loss - before.lead.expected_loss == pytest.approx(100 * pd)
    said = wording.loan(before, after, borrower, 100, 0.99)
    assert said.endswith("would be over its limit of 1,050.")


def test_a_stranger_with_an_issuers_name_takes_nothing_of_it():
    issuer = replace(make_issuer("FORD", debt=9000.0), company="Forward Industries")
    positions = (Position("FORD", 5), Position("FORWARD INDUSTRIES", 9))
    book = Book((issuer,), holdings=Holdings(positions), overrides={"FORD": Override(0.1, "Why")})
    assert by_name(book, "pd_source", "empirical") == {
        "FORD": "override",
        "FORD (not matched)": "not covered",
    }


def under_one_lei(*pds):
    lei = (("lei", "969500AAAAAAAAAAAA11"),)
    names = ("Alder SA", "Alder London")
    positions = (Position(n, 60, pd=pd, identifiers=lei) for n, pd in zip(names, pds, strict=True))
    return Book(holdings=Holdings(tuple(positions)), losses=LossSettings(lgd=1.0))


def test_one_lei_defaults_as_one_and_keeps_an_override_on_either_name():
    assert losses_of(under_one_lei(0.02, None)).tail(0.99).var == 120
    book = replace(under_one_lei(None, None), overrides={"Alder London": Override(0.1, "Why")})
    assert by_name(book, "pd") == {"Alder SA": 0.1}


def test_two_pds_for_one_borrower_are_refused_until_an_override_settles_them():
    book = under_one_lei(0.02, 0.03)
    with pytest.raises(InputError, match="one borrower by their LEI, with different PDs"):
        losses_of(book)
    assert by_name(replace(book, overrides={"Alder SA": Override(0.1, "Why")}), "pd") == {
        "Alder SA": 0.1
    }


def test_positions_are_converted_at_the_rate_of_the_as_of_date():
    book = Book(
        settings=Settings(as_of=date(2008, 6, 30)),
        holdings=Holdings((Position("A", 100, "EUR"),)),
        losses=LossSettings("USD"),
    )
    # The ECB's reference rate of 2007-12-31 was 1.4721 dollars to the euro.
    assert losses_of(book).exposure() == pytest.approx(147.21, rel=1e-4)


@pytest.mark.parametrize(
    ("year", "rating", "defaulted"),
    [(2019, "BB", False), (2020, "A", False), (2021, "BB", False), (2022, "D *", True)],
)
def test_the_books_rating_is_that_of_the_as_of_date_and_a_withdrawn_one_is_none(
    year, rating, defaulted
):
    history = ((2020, "A"), (2021, "WR"), (2022, "D *"))
    ratings = tuple(DatedRating(rating=text, day=date(since, 1, 1)) for since, text in history)
    settings = Settings(as_of=date(year, 6, 30))
    book = group({"rating": "BB"}, issuer=Issuer("Parent", ratings=ratings), settings=settings)
    (row,) = borrowers_of(book).table.itertuples()
    assert (row.rating, row.defaulted) == (rating, defaulted)
