import io
import json
import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures, Totals
from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import BalanceSheet, DatedRating, Issuer, Repair, ShareCount, Source, Split
from data.notices import Kind, Notice
from data.portfolio.holdings import Holdings, LossSettings, Override, Position, Thresholds
from data.reference.evidence import DefaultRates
from data.reference.ratings import RatingBand, RatingScale
from data.scenario import Scenario
from data.settings import Settings
from data.storage import book_file
from data.storage.book_file import is_book, read_book, write_book
from data.storage.store import Store, data_folder
from tests.builders import make_curve, make_note

FIXTURES = Path(__file__).parents[1] / "fixtures"
DAY = date(2024, 1, 3)
# Every field of format version 1 is set. The fixtures hold this book and must never be rewritten.
EVERYTHING = Book(
    issuers=(
        Issuer(
            "Łódź & Co <Holdings>",
            History(["2024-01-02", "2024-01-03"], [0.1 + 0.2, 1e12], "price"),
            shares=3.5,
            debt=7.25,
            balance_sheets=(BalanceSheet(DAY, 10, 4, 6, 20), BalanceSheet()),
            default_point="liabilities",
            debt_adjustment=-1.5,
            adjustment_note="Captive",
            maturity=2.5,
            drift=0.04,
            currency="PLN",
            unit="millions",
            company="=1+1",
            rating="BB",
            sector="Textiles",
            comment="Two\nlines",
            ticker="LDZ",
            simulated=True,
            sources=(Source("Debt", "A file", DAY),),
            notes=(make_note("A note"),),
            repairs=(Repair("adjust_split", "Halve", DAY, DAY, 0.5),),
        ),
        Issuer("No history"),
    ),
    settings=Settings(("negig",), -0.01, DAY, 100, "real-world", "scaled", "fixed", "single", 30),
    scenarios=(Scenario("Slump", -0.3, 0.1, "buys-assets", 0.2, 0.5, 0.01),),
    chosen_scenario="Slump",
    master_scale=RatingScale("Ours", (1.0,), (RatingBand("1", (0.001,)), RatingBand("2", (0.02,)))),
    pack_title="January",
    view={"issuer": "No history", "horizon": 5.0, "chosen": ["No history"]},
)


# And every field that format version 2 added.
EVERYTHING_2 = replace(
    EVERYTHING,
    issuers=(
        replace(
            EVERYTHING.issuers[0],
            history=History(["2024-01-02", "2024-01-03"], [5.0, 6.0]),
            prices=History(["2024-01-02", "2024-01-03"], [0.5, 0.25], "price"),
            balance_sheets=(BalanceSheet(DAY, 10, published=date(2024, 2, 1)),),
            unit="lakhs",
            notes=(Notice(Kind.UNIT, "Cause.", "Remedy.", choice="debt", on_debt=True),),
            default_date=date(2024, 6, 1),
            splits=(Split(DAY, 2.0),),
            identifiers=(("gvkey", "001004"),),
        ),
    ),
    settings=replace(
        EVERYTHING.settings,
        rate_curves=(make_curve({"2024-01-02": (0.04, 0.05)}, "PLN", (1, 10)),),
        own_fit=DefaultRates(
            ((-0.5, 1.25),), ((0.04, 0.01), (0.01, 0.02)), 0.001, 900, 25, DAY, DAY, ("total",)
        ),
        exchange_rates=(("PLN", 4.0),),
    ),
    column_choices={"headers": (("price", "Kurs"),)},
)


# And every field that format version 3 added.
SHEET = BalanceSheet(DAY, 10, current_liabilities=3, omits_short_term=True)
LOAN = Position(
    "Lodz SA", 5.5, "PLN", "credit", "subordinated", 0.6, 0.02, 9, "B", "Textiles", True,
    (("isin", "PL0000000001"),), "row 2",
)  # fmt: skip
EVERYTHING_3 = replace(
    EVERYTHING_2,
    issuers=(
        replace(
            EVERYTHING_2.issuers[0],
            balance_sheets=(SHEET,),
            other_sheets=(replace(SHEET, total_debt=12),),
            default_point="kmv",
            share_counts=(ShareCount(DAY, 7.0), ShareCount(date(2024, 4, 1), None)),
            filed_default=date(2024, 5, 1),
            recommendation="Reduce",
            repairs=(Repair("scale_debt", "In thousands", DAY, DAY, 0.001),),
        ),
    ),
    settings=replace(
        EVERYTHING_2.settings,
        own_fit=replace(
            EVERYTHING_2.settings.own_fit,
            covariance=((0.01,) * 4,) * 4,
            limits=((0.001, 0.5),),
            year_errors=(0.6,),
        ),
        repair=True,
    ),
    holdings=Holdings((LOAN, Position("Cash", -1, kind="cash")), "millions", "loans.csv", True),
    matches={"Lodz SA": "Łódź & Co <Holdings>", "Nobody": ""},
    overrides={"Lodz SA": Override(0.1, "Guarantee", DAY)},
    losses=LossSettings("EUR", 0.5, 0.2),
    thresholds=Thresholds(0.02, 0.1),
    packs=(
        PastPack(
            DAY,
            date(2024, 1, 5),
            "0123abcd",
            {"Old": ReportedFigures("alert", 0.06, 5.5, True)},
            Totals("EUR", "millions", "empirical", 5.5, 1, 0.25, ((0.99, 3.0),)),
            {"Łódź & Co <Holdings>": "Old"},
        ),
    ),
)


# And every field that format version 4 added.
DATED_NOTE = Notice(Kind.DOUBTFUL_DEBT, "Two totals.", period_end=DAY, published=date(2024, 2, 1))
EVERYTHING_4 = replace(
    EVERYTHING_3,
    issuers=(
        replace(
            EVERYTHING_3.issuers[0],
            notes=(DATED_NOTE,),
            other_names=("Lodz SA",),
            ratings=(DatedRating(DAY, "Baa3 *-", "Moody's"), DatedRating(None, "BB+")),
            not_a_default=date(2024, 4, 1),
        ),
    ),
    column_choices={"exposures headers": (("label:derivative", "Product:TRS"), ("pd:worst", "PD"))},
    packs=(
        replace(
            EVERYTHING_3.packs[0],
            issuers={"Old": ReportedFigures("alert", 0.06, 5.5, True, "BBB-")},
        ),
    ),
)


def with_manifest(old, new):
    source, buffer = zipfile.ZipFile(io.BytesIO(write_book(EVERYTHING))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()


def test_a_book_comes_back_whole():
    content = write_book(EVERYTHING)
    assert is_book(content)
    assert read_book(content) == EVERYTHING


@pytest.mark.parametrize(
    ("version", "book"), [(1, EVERYTHING), (2, EVERYTHING_2), (3, EVERYTHING_3), (4, EVERYTHING_4)]
)
def test_every_format_version_still_opens(version, book):
    assert read_book((FIXTURES / f"version-{version}.jumpcredit").read_bytes()) == book
    token = "0" * 32
    folder = data_folder() / "books" / token
    folder.mkdir(parents=True)
    for path in (FIXTURES / f"version-{version}-store").iterdir():
        (folder / path.name).write_bytes(path.read_bytes())
    assert Store(token).load() == book
    assert ("Guarantee" in str(Store(token).changes())) == (version >= 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"format_version":', b'"format_version":9', "Update Jumpcredit"),
        (b'"maturity":2.5', b'"maturity":"long"', "damaged"),
        (b'"maturity":2.5', b'"maturity":-1', "damaged"),
        (b'"negig"', b'"other"', "damaged"),
        (b"\xa5price", b"\xaamarket_cap", "missing or altered"),
    ],
)
def test_a_newer_or_altered_book_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        read_book(with_manifest(old, new))


@given(st.data())
def test_damage_gives_a_message_or_the_same_book(data):
    content = bytearray(write_book(EVERYTHING))
    position = data.draw(st.integers(0, len(content) - 1))
    content[position : position + data.draw(st.sampled_from([1, 10_000]))] = data.draw(
        st.binary(max_size=1)
    )
    try:
        assert read_book(bytes(content)) == EVERYTHING
    except InputError as error:
        assert "book" in str(error)


def test_a_book_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(book_file, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks"):
        read_book(write_book(EVERYTHING))


def released_with(**fields):
    """The released book, with other fields for its first issuer."""
    source, buffer = zipfile.ZipFile(FIXTURES / "version-1.jumpcredit"), io.BytesIO()
    with source, zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith(".json"):
                manifest = json.loads(content)
                manifest["book"]["issuers"][0] |= fields
                content = json.dumps(manifest)
            archive.writestr(name, content)
    return read_book(buffer.getvalue())


@pytest.mark.parametrize(
    ("chosen", "recorded", "unit", "scale"),
    [
        ("", "Whole units", "units", 1),
        ("", "Lakhs", "lakhs", 100_000),
        ("", "Crores", "crores", 10_000_000),
        ("", "Trillions", "trillions", 10**12),
        ("thousands", "Crores", "thousands", 1000),
    ],
)
def test_a_unit_that_format_1_kept_as_a_source_becomes_the_unit(chosen, recorded, unit, scale):
    sources = [{"figure": "Unit", "origin": recorded}, {"figure": "Debt", "origin": "A file"}]
    book = released_with(unit=chosen, sources=sources)
    issuer, unstated = book.issuers
    assert (issuer.unit, issuer.scale, issuer.debt) == (unit, scale, 7.25)
    assert issuer.sources == (Source("Debt", "A file"),)
    assert unstated.scale is None
    assert read_book(write_book(book)) == book


def test_the_notes_of_format_1_keep_their_words_and_what_they_concern():
    texts = ["Debt and details: The equity is in EUR.", "Row 3 was left out."]
    notes = released_with(notes=texts).issuers[0].notes
    assert [str(note) for note in notes] == texts
    assert [note.on_debt for note in notes] == [True, False]


@pytest.mark.parametrize("fields", [{"notes": [3]}, {"notes": None}, {"sources": [{}]}])
def test_a_damaged_book_of_format_1_is_refused(fields):
    with pytest.raises(InputError, match="damaged"):
        released_with(**fields)
