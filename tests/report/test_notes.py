"""Nothing that a reader must know is left out of any file."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis.model_checks.drift import drift_effect
from analysis.model_checks.kurtosis import kurtosis_effect
from analysis.scoring.assessment import assess
from data.books.book import Book
from data.importing.merging import merge
from data.issuers.issuer import Issuer, Repair, Source
from data.reading import read_file
from data.settings import Settings
from jumpcredit import __version__
from report import FORMATS, build_pack
from tests.builders import business_days, make_issuer, make_note
from tests.report.reading import charts_on, pages_of, slides_of

every_format = pytest.mark.parametrize("format", FORMATS)


def whole_text(book, format, **options):
    return " ".join(pages_of(build_pack(book, book.names, **options), format))


@every_format
def test_every_page_can_be_traced(book, pack, format):
    pages = pages_of(pack, format)
    for page in pages:
        assert f"As of {book.last_date} · risk-neutral models · Jumpcredit" in page
        assert f"Jumpcredit {__version__} · fingerprint {pack.fingerprint}" in page
        assert "Simulated data" not in page
    for expected in ("Recession: market cap", "Hold the limit.", "One day can carry the fit"):
        assert expected in " ".join(pages)


@every_format
def test_one_simulated_issuer_marks_every_page(book, format):
    real, other = book.issuers
    mixed = replace(book, issuers=(real, replace(other, simulated=True, comment="Long. " * 900)))
    pages = pages_of(build_pack(mixed, mixed.names), format)
    assert len(pages) > 4
    assert all("Simulated data" in page for page in pages)


@every_format
def test_warnings_repairs_adjustments_and_sources_are_there(book, format):
    acme = replace(
        book.issuers[0],
        debt_adjustment=200,
        adjustment_note="leases",
        notes=(make_note("The share count is old."),),
        repairs=(Repair("scale_debt", "Multiply the debt by 2", factor=2),),
        sources=(Source("Debt", "accounts.xlsx"),),
    )
    text = whole_text(
        replace(book, issuers=(acme, replace(book.issuers[1], currency="USD"))), format
    )
    for expected in (
        "adjusted by +200 (leases)",
        "The share count is old.",
        "Multiply the debt by 2",
        "accounts.xlsx",
        "Mixed currencies: EUR and USD",
        "errs both ways",
    ):
        assert expected in text


@every_format
def test_the_kurtosis_and_the_drift_are_explained_even_when_merton_leads(book, format):
    # A long history in dollars has few other notes, so no sentence is split between two pages.
    issuer = make_issuer(rows=600, currency="USD", unit="millions")
    book = Book((issuer,), replace(book.settings, measure="real-world"))
    settings = book.dated_settings
    snapshot = assess(book.issuers[0], settings).snapshot
    text = whole_text(book, format, lead="merton")
    assert kurtosis_effect(snapshot, settings, "neggamma", 1).sentence in text
    assert drift_effect(snapshot, settings, "merton", 1).sentence in text


@every_format
def test_an_issuer_that_cannot_be_scored_says_why(format):
    text = whole_text(Book((Issuer("Empty", comment="Awaiting data."),)), format)
    assert "There is no equity history." in text
    assert "Awaiting data." in text
    assert not {"nan", "None"} & set(text.split())


@every_format
@pytest.mark.parametrize("models", [("merton", "neggamma"), ("neggamma",)])
def test_a_lead_model_without_a_fit_says_why(models, format):
    thin_tails = 1000 * np.exp(0.02 * (np.arange(300) % 2))
    book = Book((make_issuer(values=thin_tails),), Settings(models=models, kurtosis="excess"))
    text = whole_text(book, format)
    assert "NegGamma: no figure at any horizon." in text
    assert not {"nan", "nan%", "None"} & set(text.split())


def test_freddie_mac_keeps_its_other_models_when_symvg_fails(shared):
    paths = [shared / "data/us_financials" / name for name in ("market_cap.csv", "liabilities.csv")]
    issuers = merge([], [read_file(path.name, path.read_bytes()) for path in paths]).issuers
    settings = Settings(("merton", "symvg"), rate=0.0169, as_of=date(2008, 8, 29))
    _, _, page, _, _ = pages_of(build_pack(Book(tuple(issuers), settings), ["FMCC"]), "pdf")
    assert "Merton 84.73%" in page
    assert "SymVG – – – – No fit" in page
    assert "SymVG: no figure at 1 year to 10 years. Volatility and kurtosis" in page


def test_a_gap_in_the_history_stays_a_gap_and_is_explained():
    dates = np.delete(business_days(700), range(300, 360))
    book = Book((make_issuer(rows=len(dates), dates=dates),), Settings(models=("merton",)))
    pack = build_pack(book, book.names)
    _, history = charts_on(slides_of(pack).slides[2])
    values = history.series[0].values
    assert None in values[1:-1]
    page = pages_of(pack, "pdf")[2]
    assert f"Gaps on {values.count(None)} dates" in page
    assert "Gap of 87 days" in page


@every_format
def test_the_pack_gives_causes_and_no_remedies(book, format):
    note = make_note("The share count is old.", remedy="Type a newer one.")
    issuers = (replace(book.issuers[0], notes=(note,)), make_issuer("Owes nothing", debt=None))
    text = whole_text(replace(book, issuers=issuers), format)
    assert "The share count is old." in text
    assert "No debt is given." in text
    assert "Type a newer one" not in text
    assert "Enter it" not in text
