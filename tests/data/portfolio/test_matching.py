import pandas as pd
import pytest

from data.issuers.issuer import Issuer
from data.portfolio.holdings import Position
from data.portfolio.matching import Matcher
from data.reading import read_file
from tests.data.reading.files import issuers, read, text_file

ISSUERS = [
    Issuer("ACM US Equity", company="Acme Corporation Common Stock"),
    Issuer("B", company="Borel plc (Ireland)", identifiers=(("isin", "US0378331005"),)),
    Issuer("SO", company="Southland Company"),
    Issuer("T1", company="Twin Inc"),
    Issuer("T2", company="Twin Corp"),
    Issuer("ZED"),
]


def party(name, confirmed=None, **identifiers):
    position = Position(name, 1, identifiers=tuple(identifiers.items()))
    (found,) = Matcher(ISSUERS, confirmed or {}).parties([position])
    return found


@pytest.mark.parametrize(
    ("name", "identifiers", "issuer"),
    [
        ("ACME CORP 144A", {}, "ACM US Equity"),
        ("Acme Corp/The MTN 4.25 03/15/2031", {}, "ACM US Equity"),
        ("Acme", {}, "ACM US Equity"),
        ("acm", {}, "ACM US Equity"),
        ("BOREL P.L.C.", {}, "B"),
        ("A name that was cut sho", {"cusip": "037833DX5"}, "B"),
        ("Zed Industries", {"ticker": "zed"}, "ZED"),
        ("Twin Inc", {"ticker": "T2"}, "T2"),
    ],
)
def test_an_identifier_or_the_same_name_matches(name, identifiers, issuer):
    assert party(name, **identifiers).issuer.name == issuer


@pytest.mark.parametrize(
    ("name", "identifiers", "suggestion"),
    [
        ("Acme Ltd", {}, "ACM US Equity"),
        ("Acme Holdings Corp", {}, "ACM US Equity"),
        ("Southland California Power", {}, "SO"),
        ("Sonne AG", {"ticker": "SO"}, "SO"),
        ("Twin Inc", {}, "T2"),
        ("Unknown SA", {"cusip": "000000000"}, None),
    ],
)
def test_anything_looser_is_only_suggested(name, identifiers, suggestion):
    found = party(name, **identifiers)
    suggested = Matcher(ISSUERS, {}).suggestion(found)
    assert (found.issuer, suggested and suggested.name) == (None, suggestion)


def test_the_users_word_holds_for_other_spellings_and_against_a_match():
    assert party("SOUTHLAND POWER CO 144A", {"Southland Power Company": "SO"}).issuer.name == "SO"
    assert party("Acme Corp", {"Acme Corp": ""}).issuer is None


def test_spellings_of_one_name_are_one_borrower_and_two_legal_forms_are_two():
    names = ["Rio Inc", "RIO, INC.", "Rio", "Tinto plc", "Tinto Ltd"]
    parties = Matcher([], {}).parties(Position(name, 1) for name in names)
    assert [len(each.positions) for each in parties] == [3, 1, 1]


def test_a_real_fund_gets_no_wrong_match(shared):
    folder = shared / "data/holdings"
    path = folder / "goldman_bond_fund_2023-03-31.csv"
    (table,) = read_file(path.name, path.read_bytes(), purpose="exposures").tables
    held = pd.read_csv(path).query("assetCat == 'DBT' and issuerCat in ('CORP', 'OTHER')")
    counted = [each for each in table.holdings.positions if each.is_counted]
    assert len(table.holdings.positions) == 1685
    assert {each.currency for each in counted} == {"USD"}
    assert sum(each.amount for each in counted) == pytest.approx(held["valUSD"].sum())

    names = pd.read_csv(shared / "data/us_defaults/issuers.csv", keep_default_na=False)
    issuers = [Issuer(key, company=company) for key, company, *_ in names.to_numpy()]
    found = {p.name: p.issuer.name for p in Matcher(issuers, {}).parties(counted) if p.issuer}
    labels = pd.read_csv(folder / "matches.csv", index_col="name").dropna(subset="issuer")
    labels["ours"] = labels.index.map(found)
    matched = labels.dropna(subset="ours")
    assert (matched["ours"] == matched["issuer"]).all()
    assert set(matched["verdict"]) == {"same group"}
    assert matched["weight"].sum() > 0.39


def test_identifiers_in_a_table_of_details_find_the_bonds():
    details = read("issuer,debt,isin,lei\nA,5,US0378331005,\nB,5,,549300XTO5VR8SKV1V74", "d.csv")
    book = list(issuers(read(text_file("Date,A,B", "{d},{v},7")), details).values())
    held = [
        Position("X", 1, identifiers=(("isin", "US037833DX52"),)),
        Position("Y", 1, identifiers=(("lei", "549300xto5vr8skv1v74"),)),
    ]
    assert [each.issuer.name for each in Matcher(book, {}).parties(held)] == ["A", "B"]


def test_a_company_named_like_a_bare_ticker_is_only_a_suggestion():
    found = party("Zed AG")
    assert (found.issuer, Matcher(ISSUERS, {}).suggestion(found).name) == (None, "ZED")
