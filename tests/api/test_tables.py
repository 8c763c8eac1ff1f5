"""A book's tables and files, against those of the commands."""

import io
import shlex
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import jumpcredit as jc
from cli import main
from data.storage.book_file import read_book
from tests.api import example
from tests.api.example import RAIL, STEEL
from tests.builders import random_walk

pytestmark = pytest.mark.filterwarnings("ignore::jumpcredit.JumpcreditWarning")
FILES = "caps.parquet --issuers debt.csv"
LENT = f"{FILES} --exposures holdings.csv"
DATES = {"as_of", "since", "flagged_since"}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    caps = example.market_caps().assign(**{"No debt": random_walk(3, 320)})
    caps.rename_axis("date").to_parquet("caps.parquet")
    example.debt().to_csv("debt.csv", index=False)
    example.holdings().to_csv("holdings.csv", index=False)


@pytest.fixture
def command(capsys):
    def run(words):
        assert main(shlex.split(words)) == 0
        return capsys.readouterr().out

    return run


def load(**arguments):
    caps = pd.read_parquet("caps.parquet")
    return jc.load(caps, issuers=example.debt(), exposures=example.holdings(), **arguments)


def require_same(table, written):
    assert table.to_csv(index=False, lineterminator="\n") == written
    numbers = pd.read_csv(io.StringIO(written)).dropna(axis=1, how="all").select_dtypes("number")
    assert set(numbers) <= set(table.select_dtypes("number"))
    assert set(table.select_dtypes("datetime")) == DATES & set(table)
    assert not any(dtype == "object" for dtype in table.dtypes)
    pd.testing.assert_frame_equal(pd.read_parquet(io.BytesIO(table.to_parquet())), table)


def test_pds_are_those_of_score(command):
    require_same(load().pds(), command(f"score {FILES}"))
    table = load(models="NegIG").pds(
        [1, 5], band=True, empirical=True, scenario={"debt_shock": 0.2, "debt_use": "buys-assets"}
    )
    flags = "--horizons 1,5 --band --empirical --debt-shock 0.2 --debt-use buys-assets"
    require_same(table, command(f"score {FILES} --models negig {flags}"))
    assert list(table["status"].unique()) == ["ok", "no_debt"]


@pytest.mark.parametrize(
    "arguments",
    [
        {"as_of": "2026-09-01", "window": 100, "rate": 0.03, "only": STEEL, "kurtosis": "excess"},
        {"measure": "real-world", "drift": 0.07, "maturity": 3, "term_structure": "single"},
        {"debt": 700, "maturity_clock": "fixed", "currency": "JPY", "unit": "billions"},
    ],
)
def test_an_argument_does_what_its_flag_does(command, arguments):
    flags = " ".join(f"--{name.replace('_', '-')} '{value}'" for name, value in arguments.items())
    require_same(
        load(**arguments).pds(empirical=True), command(f"score {FILES} {flags} --empirical")
    )


def test_the_watchlist_is_that_of_watch(command):
    require_same(load().watchlist(), command(f"watch {LENT}"))
    table = load(watch_at=0.0001, alert_at=0.02).watchlist(
        since=pd.Timestamp("2026-10-01 23:00", tz="America/New_York"),
        scenario={"equity_shock": -0.5},
    )
    flags = "--watch-at 0.0001 --alert-at 0.02 --since 2026-10-01 --equity-shock -0.5"
    require_same(table, command(f"watch {LENT} {flags}"))
    assert list(table)[-4:] == ["rating", "rating_pressure", "under_pressure", "exposure"]
    assert table["flagged_since"].notna().any()


def test_losses_and_contributions_are_those_of_portfolio(command):
    require_same(load().losses(), command(f"portfolio {LENT} --contributions parts.csv"))
    require_same(load().contributions(), Path("parts.csv").read_text())
    assert "not regulatory capital" in " ".join(load().losses().attrs["notes"])

    book = load(
        lgd=0.6,
        correlation=0.3,
        in_currency="JPY",
        exchange_rates={"JPY": 123},
        matches={"Unlisted": RAIL},
    )
    flags = "--lgd 0.6 --correlation 0.3 --in-currency JPY --exchange-rate JPY=123 --levels 0.95"
    flags += f" --match 'Unlisted={RAIL}' --pd negig,rating --equity-shock -0.4"
    shocks = {"equity_shock": -0.4}
    losses = book.losses(levels=0.95, pd_sources=["negig", "rating"], scenario=shocks)
    require_same(losses, command(f"portfolio {LENT} {flags} --contributions parts.csv"))
    parts = book.contributions(level=0.95, pd_source="negig", scenario=shocks)
    require_same(parts, Path("parts.csv").read_text())


def test_positions_with_their_own_pds_need_no_histories():
    book = jc.load(exposures=example.holdings().assign(pd=0.015, lgd=0.5))
    assert book.losses()["expected_loss"][0] == pytest.approx(97.345 * 0.015 * 0.5)
    with pytest.raises(jc.JumpcreditError, match="No equity history"):
        book.pds()


def test_the_report_is_that_of_the_command(command):
    def cells(path):
        sheets = openpyxl.load_workbook(path)
        rows = (row for sheet in sheets for row in sheet.iter_rows(values_only=True))
        return sheets.sheetnames, [cell for row in rows for cell in row if isinstance(cell, float)]

    load(models="merton").report("ours.xlsx", horizons=2, levels=0.95, pd_sources="rating")
    command(f"report {LENT} --models merton --horizons 2 --levels 0.95 --pd rating --out its.xlsx")
    assert cells("ours.xlsx") == cells("its.xlsx")


def test_a_saved_book_gives_the_same_figures(command):
    book = load(rate=0.02, as_of="2026-09-15")
    book.save("saved.jumpcredit")
    require_same(book.pds(), command("score saved.jumpcredit"))
    require_same(jc.load("saved.jumpcredit").losses(), command("portfolio saved.jumpcredit"))
    require_same(jc.load(book, rate=0.05).pds(), command("score saved.jumpcredit --rate 0.05"))


def test_a_saved_book_keeps_only_a_date_that_was_chosen_and_never_repair():
    def settings_saved(book):
        book.save("saved.jumpcredit")
        return read_book(Path("saved.jumpcredit").read_bytes()).settings

    assert settings_saved(load()).as_of is None
    assert settings_saved(load(as_of="2026-10-09")).as_of == date(2026, 10, 9)
    no_histories = jc.load(exposures=example.holdings(), as_of="2020-01-31")
    assert settings_saved(no_histories).as_of == date(2020, 1, 31)
    with pytest.warns(jc.JumpcreditWarning, match="`repair` is not saved"):
        assert not settings_saved(load(repair=True)).repair


def test_no_input_is_lost_by_writing_over_it():
    example.holdings().to_excel("holdings.xlsx", index=False)
    book = jc.load("caps.parquet", issuers="debt.csv", exposures="holdings.xlsx")
    with pytest.raises(jc.JumpcreditError, match=r"one of the inputs.*Change `path`"):
        book.report("holdings.xlsx")
    with pytest.raises(jc.JumpcreditError, match=r"End `path` with \.jumpcredit"):
        book.save("debt.csv")
    book.save("saved.jumpcredit")
    with pytest.raises(jc.JumpcreditError, match="one of the inputs"):
        jc.load("saved.jumpcredit", only=STEEL).save("saved.jumpcredit")
