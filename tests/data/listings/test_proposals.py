import gzip
from dataclasses import replace

import msgspec
import pandas as pd
import pytest

from data.books.book import Book
from data.books.sample import sample_book
from data.issuers.issuer import Issuer
from data.listings import Companies, propose
from data.listings.proposals import Basis, search
from data.portfolio.names import normalised
from data.reading import read_file
from data.sec.download import ListedTicker
from tests.data.listings.builders import companies, lending_to

LISTED = companies(
    ("ACME CORP /NEW/", "ACME ACME-PB ACMJ"),
    ("Acme Power Co", "ACME-PC ACPN"),
    ("Borel Inc", "BORLW BORL"),
    ("Twin Inc", "TWA"),
    ("Twin Corp", "TW-PA"),
    ("Storit", "STO"),
    ("Delta Corp", "DLT"),
    ("Delta Lines Inc", "DLL"),
    ("Nordbank AB/ADR", "NRDBY"),
    ("Classy Inc \\DE\\", "CLS-B CLS-A"),
    ("STRATS Trust for Acme Securities", "GJA"),
)


def proposal(name, **fields):
    (found,) = propose(lending_to(name, **fields), LISTED)
    return found


@pytest.mark.parametrize(
    ("name", "identifiers", "ticker"),
    [
        ("Acme Corporation 4.25 03/15/2031", {"isin": "US0000011112"}, "ACME"),
        ("Acme Corp", {"isin": "XS0000011112"}, "ACME"),
        ("BOREL", {}, "BORL"),
        ("Classy Inc", {}, "CLS-B"),
        ("Its former name", {"cik": "0000000003"}, "BORL"),
    ],
)
def test_the_one_company_of_that_name_or_cik_counts_unasked(name, identifiers, ticker):
    found = proposal(name, **identifiers)
    assert (found.share.ticker, found.is_exact, found.is_subsidiary) == (ticker, True, False)


@pytest.mark.parametrize(
    ("name", "identifiers", "ticker", "is_subsidiary"),
    [
        ("Acme Power Co", {}, "ACME", True),  # it lists only a preferred share and a note
        ("Acme Finance LLC", {}, "ACME", True),
        ("Acme plc", {}, "ACME", True),
        ("Acme Corp", {"isin": "JP0000011112"}, "ACME", False),
        ("Storit LP", {}, "STO", True),
        ("Twin Inc", {}, "TWA", False),
        ("Delta", {}, "DLT", False),
        ("Nordbank AB", {}, "NRDBY", False),
        ("Zenith Funding", {"ticker": "CLS/A US Equity"}, "CLS-B", True),
        ("BORL", {}, "BORL", False),
    ],
)
def test_any_doubt_makes_it_a_suggestion(name, identifiers, ticker, is_subsidiary):
    found = proposal(name, **identifiers)
    assert not found.is_exact
    assert (found.share.ticker, found.is_subsidiary) == (ticker, is_subsidiary)


@pytest.mark.parametrize("name", ["Zenith Inc", "STRATS Trust for Acme Securities"])
def test_a_borrower_with_no_share_gets_none(name):
    assert proposal(name).share is None


def test_a_share_that_the_book_has_is_not_proposed_for_download():
    downloaded = Issuer("Ours", company="Renamed Inc", ticker="ACME")
    found = proposal("Acme Corp", issuers=[downloaded])
    assert (found.in_book, found.is_exact) == ("Ours", True)
    from_a_file = Issuer("ACME US Equity", company="Australian Cement")
    found = proposal("Acme Corp", issuers=[from_a_file])
    assert (found.in_book, found.basis) == ("ACME US Equity", Basis.NAMESAKE)


def test_settled_borrowers_and_the_sample_are_left_alone():
    book = lending_to("Acme Corp", "Borel Inc", "Classy Inc", issuers=[Issuer("Borel Inc")])
    found = propose(replace(book, matches={"Acme Corp": ""}), LISTED)
    assert [each.party.name for each in found] == ["Classy Inc"]
    assert propose(sample_book(), LISTED) == []


def test_yahoo_is_searched_for_the_name_and_then_for_its_start(yahoo):
    names = lending_to("ACME CORPORATION FUNDING II BV", "Zenith Inc").parties
    assert [share and share.ticker for share in map(search, names)] == ["ACME", None]


@pytest.fixture
def recorded(shared):
    content = gzip.decompress((shared / "data/sec_edgar/company_tickers.json.gz").read_bytes())
    return Companies(msgspec.json.decode(content, type=dict[str, ListedTicker]).values())


def test_the_recorded_list_gives_common_shares_and_most_of_a_real_fund(recorded, shared):
    without_shares = "Georgia Power Co, Entergy Louisiana LLC, Qwest Corp, Barclays Bank plc, "
    without_shares += "UBS AG, Southern California Edison Co, Athene Holding Ltd, CHS Inc"
    for name in without_shares.split(", "):
        assert [each.ticker for each in recorded.called(normalised(name))] == [""], name

    path = shared / "data/holdings/goldman_bond_fund_2023-03-31.csv"
    (table,) = read_file(path.name, path.read_bytes(), purpose="exposures").tables
    exact = [each for each in propose(Book(holdings=table.holdings), recorded) if each.is_exact]
    tickers = {p.name: each.share.ticker for each in exact for p in each.party.positions}
    bonds = pd.read_csv(path).query("assetCat == 'DBT' and issuerCat == 'CORP'")
    bonds["found"] = bonds["name"].map(tickers)
    assert bonds.dropna(subset="found")["valUSD"].sum() > 0.6 * bonds["valUSD"].sum()
    assert {"BAC", "JPM", "MS", "C", "WFC", "T", "CMCSA", "BRK-B"} <= set(tickers.values())

    # The other data set names each issuer by its ticker and its CIK.
    labels = pd.read_csv(shared / "data/holdings/matches.csv").query("method == 'exact'")
    labels = labels[labels["name"].isin(tickers)]
    ours = [recorded.with_ticker(tickers[name]).cik for name in labels["name"]]
    assert len(ours) > 50
    assert ours == [issuer.rpartition("_")[2] for issuer in labels["issuer"]]
