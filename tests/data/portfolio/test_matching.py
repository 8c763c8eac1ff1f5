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


LEI = "969500AAAAAAAAAAAA11"


def held(name, **identifiers):
    return Position(name, 1, identifiers=tuple(identifiers.items()))


def grouped(positions, issuers=(), confirmed=None):
    parties = Matcher(issuers, confirmed or {}).parties(positions)
    return [
        ([p.name for p in each.positions], each.issuer and each.issuer.name) for each in parties
    ]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"lei": LEI}, {"lei": LEI.lower()}),
        ({"cik": "0000320193"}, {"cik": "320193"}),
        ({"gvkey": "001690"}, {"gvkey": "1690"}),
        ({"permno": "14593"}, {"permno": "14593"}),
        ({"cusip": "037833DX5"}, {"isin": "US0378331005"}),
        ({"isin": "XS2010028772"}, {"isin": "XS2010028772"}),
    ],
)
def test_two_names_with_one_firms_identifier_are_one_party(one, other):
    found = grouped([held("Alder SA", **one), held("Elm"), held("Alder London", **other)])
    assert found == [(["Alder SA", "Alder London"], None), (["Elm"], None)]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        *(({"lei": blank}, {"lei": blank}) for blank in ("N/A", "0" * 20, "9" * 20)),
        *(({"cik": blank}, {"cik": blank}) for blank in ("0", "-1", "9999999999", "none")),
        *(({"cusip": blank}, {"cusip": blank}) for blank in ("000000000", "999999999", "UNKNOWN1")),
        ({"isin": "XS0000000000"}, {"isin": "XS0000000000"}),
        ({"cusip": "ACI0ABCD1"}, {"cusip": "ACI0ABZZ4"}),  # a manager's own numbers
        ({"cusip": "037833DX5"}, {"cusip": "037834DX3"}),
        ({"cik": "1690"}, {"gvkey": "1690"}),
        ({"ticker": "T"}, {"ticker": "T"}),
        ({"cusip": "037833DX5", "lei": LEI}, {"cusip": "037833100", "lei": LEI[:-1] + "2"}),
    ],
)
def test_placeholders_and_looser_codes_join_nobody(one, other):
    assert len(grouped([held("Alder SA", **one), held("Elm", **other)])) == 2


def test_only_all_six_characters_of_a_cusip_name_the_books_issuer():
    assert party("Another firm", cusip="037834DX3").issuer is None


def test_identifiers_join_names_in_a_chain_and_bring_the_match_of_any():
    branch, bond = held("Branch", lei=LEI, cik="7"), held("Bond", cik="7")
    found = grouped([bond, held("Acme Corp", lei=LEI), branch], ISSUERS)
    assert found == [(["Bond", "Acme Corp", "Branch"], "ACM US Equity")]


def test_the_users_word_holds_for_a_whole_firm_unless_it_parts_its_names():
    both = [held("Acme Corp", lei=LEI), held("Branch", lei=LEI)]
    assert grouped(both, ISSUERS, {"Acme Corp": ""}) == [(["Acme Corp", "Branch"], None)]
    apart = grouped(both, ISSUERS, {"Acme Corp": "SO", "Branch": ""})
    assert apart == [(["Acme Corp"], "SO"), (["Branch"], None)]


FORWARD, FORD = Issuer("FORD", company="Forward Industries"), Issuer("F", company="Ford Motor Co")
NIKE, IBM = Issuer("NKE", company="Nike Inc"), Issuer("IBM", company="Intl Business Machines")


@pytest.mark.parametrize(
    ("names", "book"),
    [
        (["Ford"], [FORWARD]),
        (["Ford"], [FORWARD, FORD]),
        (["Ford", "NKE", "IBM"], [FORWARD, NIKE, IBM]),
        (["Ford"], [Issuer("FORD"), FORD]),
        (["Ford"], [Issuer("Forward Industries", ticker="FORD")]),
        (["ford", "tiny works"], [FORWARD]),
        (["FORD", "TINY WORKS"], [FORWARD]),
        (["FORD", "Tiny Works"], [FORWARD, FORD]),
        (["FORD", "NIKE", "TESLA"], [FORWARD, FORD, NIKE]),
    ],
)
def test_a_name_is_not_taken_for_another_companys_ticker(names, book):
    matcher = Matcher(book, {})
    first, *_ = matcher.parties([held(name) for name in names])
    assert first.issuer is None
    assert matcher.suggestion(first) in book


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["FORD", "F", "Tiny Works"], ["FORD", "F", None]),
        (["ford", "nke"], ["FORD", "NKE"]),
        (["IBM", "Tiny Works", "Elm Paper"], ["IBM", None, None]),
        (["IBM", "AAPL", "MSFT"], ["IBM", None, None]),
        (["FORD US Equity", "TINY WORKS", "ELM PAPER"], ["FORD", None, None]),
    ],
)
def test_names_that_are_written_as_tickers_are_the_books(names, expected):
    found = grouped([held(name) for name in names], [FORWARD, FORD, NIKE, IBM])
    assert [issuer for _, issuer in found] == expected


def test_a_confirmed_ticker_does_not_carry_the_name_that_spells_it():
    found = grouped([held("Ford"), held("FORD")], [FORWARD], {"FORD": "FORD"})
    assert found == [(["Ford"], None), (["FORD"], "FORD")]


def test_a_name_that_could_be_either_suggests_the_company_and_then_the_ticker():
    matcher = Matcher([FORWARD, FORD], {})
    assert matcher.suggestions(*matcher.parties([held("Ford")])) == [FORD, FORWARD]
