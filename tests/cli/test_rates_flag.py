import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from cli import main
from data.books.book import Book
from data.settings import Settings
from data.storage.book_file import write_book
from tests.builders import make_curve, make_issuer


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plain.csv").write_text("Date,rate\n2024-02-20,4")
    Path("doubt.csv").write_text("Date,rate\n2024-02-20,0.05")
    Path("euro.csv").write_text("Date,EUR 1Y,EUR 5Y\n2024-02-20,3,2")

    def run(flags, currencies=("USD", "USD"), curves=(), command="score"):
        issuers = tuple(make_issuer(f"Firm {n}", n, currency=c) for n, c in enumerate(currencies))
        book = Book(issuers, Settings(("merton",), rate_curves=curves))
        Path("a.jumpcredit").write_bytes(write_book(book))
        status = main([command, "a.jumpcredit", *flags.split()])
        out, err = capsys.readouterr()
        assert status == 2 * err.startswith("jumpcredit: ")
        return pd.read_csv(io.StringIO(out)) if out else None, err

    return run


@pytest.mark.parametrize(
    ("flags", "currencies", "rates", "said"),
    [
        ("--rates plain.csv", ("", ""), [0.04, 0.04], ""),
        ("--rates plain.csv", ("USD", "USD"), [0.04, 0.04], "is taken as USD"),
        ("--rates plain.csv", ("", "USD"), [0.04, 0.04], "is taken as USD"),
        ("--rates plain.csv --rates euro.csv", ("", "EUR"), [0.04, 0.03], ""),
        ("--rates USD=plain.csv --rates euro.csv", ("USD", "EUR"), [0.04, 0.03], ""),
        ("--rates plain.csv --currency USD", ("",), [0.04], "is taken as USD"),
        ("--rates euro.csv --currency EUR", ("",), [0.03], ""),
        ("--rates euro.csv", ("USD",), [0], "euro.csv: Not used"),
        ("--rates euro.csv", ("",), [0.03], "the EUR curve is used"),
        ("--rates euro.csv --rate 0.01", ("USD", "EUR"), [0.01, 0.03], "--rate is used only"),
        ("--rates doubt.csv --rates-unit fraction", ("",), [0.05], ""),
        ("--rates plain.csv --as-of 2024-02-19", ("",), [0], "starts only on 2024-02-20"),
    ],
)
def test_a_file_is_used_or_the_reason_is_given(run, flags, currencies, rates, said):
    table, err = run(flags, currencies)
    assert list(table["rate"]) == rates
    assert said in err if said else not err


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--rates plain.csv", "Name it, as in --rates USD=plain.csv."),
        ("--rates USD=euro.csv", "holds EUR rates, not USD"),
        ("--rates USD=doubt.csv", "(--rates-unit percent or fraction)"),
        ("--rates gone.csv", "cannot be read"),
    ],
)
def test_a_doubt_stops_the_command(run, flags, said):
    table, err = run(flags, ("USD", "EUR"))
    assert table is None
    assert said in err


def test_a_book_brings_its_curves_and_a_flat_rate_overrides_them(run):
    curves = (make_curve({"2024-02-20": 0.03}, "USD"),)
    assert run("", curves=curves)[0]["rate"][0] == 0.03
    table, err = run("--rate 0.01", curves=curves)
    assert table["drift"][0] == 0.01
    assert "in place of the book's curves" in err


def test_the_rate_follows_every_released_column(run):
    assert run("")[0].columns[-1] == "warnings"
    table, _ = run("--band", curves=(make_curve({"2024-02-20": 0.03}, "USD"),))
    assert list(table.columns[19:]) == ["warnings", "pd_low", "pd_high", "rate"]


def test_the_pack_says_which_rate_each_issuer_got(run):
    for name in ("a.pdf", "a.xlsx"):
        run(f"--rates euro.csv --horizons 3 --out {name}", ("EUR", "USD"), command="report")
    words = " ".join(" ".join(page.extract_text() for page in PdfReader("a.pdf").pages).split())
    assert "2.50% at 3 years and 2.00% at 10 years. The EUR curve of 2024-02-20, from euro" in words
    assert "0.00% at every maturity. The flat rate." in words
    rows = openpyxl.load_workbook("a.xlsx")["Inputs"].iter_rows(values_only=True)
    found = {row[0]: row[16:18] for row in rows}
    assert found["Firm 0"] == (0.025, "The EUR curve of 2024-02-20, from euro.csv")
    assert found["Firm 1"] == (0, "The flat rate")


def test_the_fingerprint_follows_the_rates_but_not_their_files_name(run):
    def fingerprint(rate, source):
        curves = (make_curve({"2024-02-20": rate}, "USD", source=source),)
        run("--out a.xlsx", ("USD",), curves, "report")
        rows = openpyxl.load_workbook("a.xlsx")["Settings"].iter_rows(values_only=True)
        return next(row[1] for row in rows if row[0] == "Fingerprint")

    assert fingerprint(0.03, "a.csv") == fingerprint(0.03, "b.csv") != fingerprint(0.04, "a.csv")
