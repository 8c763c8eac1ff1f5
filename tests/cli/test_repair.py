import io

import numpy as np
import pandas as pd
import pytest

from cli import main
from data.books.book import Book
from data.storage.book_file import write_book
from tests.builders import business_days, make_issuer, random_walk

DATES, TRUE = business_days(700), random_walk(rows=700)
RAW = np.where(np.arange(700) < 500, 2 * TRUE, TRUE)
LISTED = f"Repaired: Multiply the rows before {DATES[500]} by 0.5."


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, values, *flags, count=1, **fields):
        issuers = tuple(make_issuer(name=f"N{n}", values=values, **fields) for n in range(count))
        (path := tmp_path / "a.jumpcredit").write_bytes(write_book(Book(issuers=issuers)))
        assert main([command, str(path), "--models", "merton", *map(str, flags)]) == 0
        out, err = capsys.readouterr()
        return out and pd.read_csv(io.StringIO(out), keep_default_na=False), err

    return run


def test_repairs_are_made_only_when_asked_and_all_are_listed(run):
    clean, _ = run("score", TRUE)
    left, err = run("score", RAW)
    assert left.pd[0] > 2 * clean.pd[0] and "--repair" in err
    found, err = run("score", RAW, "--repair", count=10)
    assert list(found.pd) == pytest.approx([clean.pd[0]] * 10, rel=1e-6, abs=0)
    assert set(found.warnings) == {LISTED} and err.count(LISTED) == 10


def test_a_later_fall_changes_no_earlier_figure(run):
    flags, fields = ("--repair", "--as-of", DATES[480]), {"kind": "price", "shares": 1.0}
    found, err = run("score", RAW, *flags, **fields)
    assert found.market_cap[0] == pytest.approx(RAW[480]) and "Repaired" not in err


def test_a_backtest_lists_the_repairs_of_every_date(run):
    values = RAW.copy()
    values[[300, 400]] *= 10
    _, err = run("backtest", values, "--repair", "--horizons", 0.25, default_date=DATES[-1].item())
    assert [err.count(f"Repaired: Drop the row on {DATES[row]}") for row in (300, 400)] == [1, 1]
    assert err.count(LISTED) == 1


def test_a_pack_lists_its_repairs(run, tmp_path):
    _, err = run("report", RAW, "--repair", "--out", tmp_path / "pack.xlsx")
    sheets = pd.read_excel(tmp_path / "pack.xlsx", sheet_name=None, engine="openpyxl")
    assert LISTED in err and any(LISTED in sheet.to_csv() for sheet in sheets.values())
