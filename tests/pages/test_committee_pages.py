"""The Watchlist and Portfolio pages, without a browser."""

from dataclasses import replace
from datetime import date

import pytest

from data.books import editing
from data.books.book import Book
from data.books.sample import sample_book
from data.portfolio.holdings import Holdings, Position
from tests.builders import make_issuer
from tests.pages.test_pages import open_page, words


def portfolio(tab):
    app, store = open_page("portfolio")
    app.session_state["portfolio tab"] = tab
    return app.run(), store


def click(app, label, tab):
    app.session_state["portfolio tab"] = tab
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def test_the_watchlist_leads_with_the_news_and_its_money():
    app, store = open_page("watchlist")
    (news,) = app.dataframe[0].value.to_dict("records")
    assert (news["Issuer"], news["Change"], news["Exposure"]) == ("Brobdingnag Steel", "New", 110)
    app.text_input(key="watch threshold").set_value("7").run()
    assert "Watch must start above 0% and below alert" in words(app)
    app.text_input(key="alert threshold").set_value("2").run()
    assert store.load().thresholds.alert == 0.02
    assert "3 are on alert and 0 on watch" in words(app)


def test_a_source_with_no_pd_shows_no_loss():
    issuer = make_issuer()
    app, _ = open_page("portfolio", Book((issuer,), holdings=Holdings((Position(issuer.name, 5),))))
    assert not app.dataframe  # the other sources are worked out only on demand
    app.session_state["unfold Losses under each source of PDs"] = True
    table = app.run().dataframe[0].value.set_index("PDs from")
    assert table.loc["Agency rating"].dropna().to_dict() == {"Not covered": 1}
    assert table.loc["Empirical PD"].notna().all()


@pytest.mark.parametrize(("without_pd", "leads"), [(300, True), (100, False)])
def test_portfolio_leads_with_the_gap_when_most_exposure_has_no_pd(without_pd, leads):
    positions = Position("Known", 100, pd=0.01), Position("Unknown", without_pd)
    app, _ = open_page("portfolio", Book(holdings=Holdings(positions)))
    app.session_state["portfolio tab"] = "Borrowers"
    app.run()
    assert ("75% has no PD" in words(app)) == leads
    assert any("Find share prices" in each.value for each in app.info) == leads
    assert bool(app.metric) != leads
    app.session_state["portfolio tab"] = "Losses"
    assert [each.label for each in app.run().metric].count("Expected loss") == 1


def test_the_sample_portfolio_offers_the_way_to_upload():
    app, _ = open_page("portfolio")
    click(app, "Upload your own holdings", "Losses")
    assert app.session_state["portfolio tab"] == "Upload or edit positions"


def test_an_old_default_is_folded_away():
    issuers = make_issuer(debt=100.0), make_issuer("Failed", default_date=date(2023, 6, 1))
    app, _ = open_page("watchlist", Book(issuers))
    assert "1 is on alert (1 in default)" in words(app)
    assert not app.dataframe
    assert app.main.expander[0].label == r"Defaulted earlier\: 1 issuer"


def test_a_loan_is_tried_and_not_saved():
    app, store = portfolio("What-if loan")
    app.selectbox(key="pd source").set_value("rating")
    app.selectbox(key="loan to").set_value("Narnia Timber")
    app.session_state["portfolio tab"] = "What-if loan"
    app.text_input(key="loan").set_value("50").run()
    # 50m at an LGD of 40% and BB's 0.56%.
    assert "Another USD 50m to Narnia Timber would add USD 112k" in words(app)
    assert store.load().holdings == sample_book().holdings


def test_an_override_needs_a_reason_and_is_then_marked():
    app, store = portfolio("Borrowers")
    app.selectbox(key="override of").set_value("Ruritania Shipping")
    app.text_input(key="override pd").set_value("4")
    click(app, "Override", "Borrowers")
    assert not store.load().overrides
    app.text_input(key="override reason").set_value("Audited accounts")
    click(app, "Override", "Borrowers")
    assert store.load().overrides["Ruritania Shipping"].dated == date.today()
    row = app.dataframe[0].value.set_index("Borrower").loc["Ruritania Shipping"]
    assert (row["PD from"], row["Expected loss"]) == ("Override", pytest.approx(25 * 0.4 * 0.04))


def test_a_bad_file_loses_nothing_and_a_good_one_replaces_the_positions():
    tab = "Upload or edit positions"
    app, store = portfolio(tab)
    for currency in ("XYZ", "EUR"):
        content = f"issuer,exposure,currency\nAtlantis Water,5,{currency}".encode()
        app.session_state["portfolio tab"] = tab
        app.file_uploader[0].set_value([("held.csv", content, "text/csv")]).run()
        assert ("XYZ, the currency of Atlantis Water in row 2" in words(app)) == (currency == "XYZ")
        assert store.load().holdings == sample_book().holdings
    assert "1 position in bonds and loans." in words(app)
    assert [box.label for box in app.selectbox].count("Amounts are in") == 1
    assert not any(each.value.empty for each in app.dataframe)
    click(app, "Use these positions", tab)
    assert "On EUR 5 to 1 borrower" in words(app)


def test_the_samples_positions_go_with_its_issuers():
    assert not editing.put_issuers([make_issuer()])(sample_book()).holdings.positions


def test_the_watchlist_says_which_sound_borrower_is_under_rating_pressure():
    app, _ = open_page("watchlist")
    (table,) = [each.value for each in app.dataframe if "Rating pressure" in each.value]
    row = table.set_index("Issuer").loc["Cockaigne Foods"]
    assert (row["Exposure"], row["If cut one notch"]) == (95, "Below investment grade")
    assert row["Reason"].startswith("Rated BBB-, but its shares look like BB. Down")


def test_the_watchlist_folds_away_the_issuers_to_which_nothing_is_lent():
    held = Holdings((Position("Laputa Airways", 5),))
    app, _ = open_page("watchlist", replace(sample_book(), holdings=held))
    assert "Of 1 borrower, 0 are on alert and 1 on watch" in words(app)
    assert {name for each in app.dataframe for name in each.value["Issuer"]} == {"Laputa Airways"}
    assert "Nothing is lent to 9 other issuers" in app.main.expander[-2].label
