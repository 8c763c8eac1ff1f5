import io
import re
import socket
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from analysis.scoring import parallel
from analysis.scoring.scores import score
from api import pack as pack_step
from cli import main
from cli.serve import free_port
from data.books.book import Book
from data.issuers.issuer import Repair
from data.scenario import Scenario
from data.settings import Settings
from data.storage.book_file import write_book
from engine import MODELS
from report import build_pack
from tests.builders import PAPER_MODELS, history_csv, make_issuer, make_note

ISSUERS = (make_issuer("=1+1", debt=900.0), make_issuer("Łódź & Co", 1, debt=2500.0, maturity=3.0))
BOOK = "score caps.csv --issuers debts.csv"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("caps.csv").write_text(history_csv(*ISSUERS), encoding="utf-8")
    Path("debts.csv").write_text("issuer,debt,maturity\n=1+1,900,1\nŁódź & Co,2500,3", "utf-8")

    def run(command, *paths):
        status = main([*command.split(), *map(str, paths)])
        out, err = capsys.readouterr()
        table = pd.read_csv(io.BytesIO(out.encode()), engine="pyarrow") if out else None
        return status, table, err

    return run


def test_columns_are_named_in_any_file(run):
    Path("own.csv").write_text("Kuka,Laina,Velkakirja,Muu\n=1+1,400,500,7", "utf-8")
    command = "score caps.csv --issuers own.csv --models merton"
    status, _, error = run(command)
    assert status == 2
    assert "Kuka, Laina, Velkakirja, Muu" in error
    assert "--column FIELD=HEADER" in error
    _, table, _ = run(f"{command} --column debt=laina --column total-debt=Velkakirja")
    assert table.debt[0] == 900
    assert "No file has a column Lain " in run(f"{command} --column debt=Muu --column debt=Lain")[2]
    assert "FIELD is one of" in run(f"{command} --column loan=Laina")[2]


def test_the_promised_columns_and_defaults(run):
    status, table, _ = run(BOOK)
    assert status == 0
    assert " ".join(table.columns).startswith(
        "issuer model horizon pd asset_value status message as_of measure market_cap debt "
        "fit_maturity asset_volatility drift distance_to_default distance_sd debt_value spread "
        "recovery warnings"
    )
    assert list(table["issuer"]) == ["'=1+1"] * len(MODELS) + ["Łódź & Co"] * len(MODELS)
    assert list(table["model"][:4]) == ["merton", "neggamma", "negig", "symvg"]
    assert list(table["pd"]) == list(score(ISSUERS, Settings())["pd"])


def test_every_method_flag_reaches_the_fit(run):
    _, table, _ = run(
        f"{BOOK} --models negig,merton --horizons 0.5,5 --rate -0.005 --as-of 2024-01-31 "
        "--window 200 --measure real-world --kurtosis excess --maturity-clock fixed "
        "--term-structure single --maturity 7 --equity-shock -0.3 --band"
    )
    day = pd.Timestamp("2024-01-31").date()
    settings = Settings(
        ("negig", "merton"), -0.005, day, 200, "real-world", "excess", "fixed", "single"
    )
    issuers = [replace(each, maturity=7) for each in ISSUERS]
    expected = score(issuers, settings, [0.5, 5], scenario=Scenario(equity_shock=-0.3), band=True)
    for column in ("pd", "pd_low", "pd_high"):
        assert list(table[column]) == list(expected[column])


def test_a_saved_book_brings_its_settings_and_scenarios(run):
    slump = Scenario("Slump", equity_shock=-0.5)
    book = Book(ISSUERS, Settings(rate=0.03, kurtosis="scaled"), (slump,), "Slump")
    Path("saved.jumpcredit").write_bytes(write_book(book))
    for flags, settings, scenario in (
        ("", book.settings, None),
        ("--rate 0", replace(book.settings, rate=0), None),
        ("--scenario Slump", book.settings, slump),
    ):
        table = run(f"score saved.jumpcredit {flags}")[1]
        assert list(table["pd"]) == list(score(ISSUERS, settings, scenario=scenario)["pd"])


@pytest.mark.long
def test_processes_give_the_same_table(run, monkeypatch):
    monkeypatch.setattr(parallel, "_FITS_WORTH_PROCESSES", 1)
    monkeypatch.setattr(parallel, "_FITS_PER_TASK", 1)
    pd.testing.assert_frame_equal(run(f"{BOOK} --jobs 2")[1], run(f"{BOOK} --jobs 1")[1])


def test_one_issuer_without_debt_costs_only_its_rows(run):
    Path("debts.csv").write_text("issuer,debt\n=1+1,900")
    status, table, err = run(f"{BOOK} --models merton")
    assert (status, list(table["status"])) == (0, ["ok", "no_debt"])
    assert "Łódź & Co: No debt is given" in err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("score missing.csv", "missing.csv cannot be read"),
        ("score .", "cannot be read"),
        ("score caps.csv", "No debt is given"),
        ("score caps.csv --debt -5", "above zero"),
        ("score caps.csv --debt nan", "not a plain number"),
        (f"{BOOK} --models heston", "no model called 'heston'"),
        (f"{BOOK} --horizons 1,40", "horizon of 40"),
        (f"{BOOK} --rate 2", "0.02 for 2%"),
        (f"{BOOK} --as-of 13/10/2020", "not a date"),
        (f"{BOOK} --as-of 2001-01-01", "after the as-of date"),
        (f"{BOOK} --window 5", "from 30 to 100,000"),
        (f"{BOOK} --equity-shock -30", "-0.3 for a fall"),
        (f"{BOOK} --scenario Slump", "no scenario called"),
        (f"{BOOK} --only Nobody", "no issuer called"),
        (f"{BOOK} --measure guess", "invalid choice"),
        ("report caps.csv --debt 5 --out pack.docx", ".pdf"),
        ("report caps.csv --debt 5 --out nowhere/pack.pdf", "no folder"),
        ("--host 0.0.0.0", "--public-name"),
    ],
)
def test_unusable_input_gets_one_line_and_status_2(run, command, cause):
    status, table, err = run(command)
    assert (status, table, len(err.splitlines())) == (2, None, 1)
    assert cause in err


def test_report_writes_the_pack_that_its_suffix_names(run):
    for name in ("pack.pdf", "pack.xlsx"):
        assert (
            run(f"report caps.csv --issuers debts.csv --models merton --title June --out {name}")[0]
            == 0
        )
    assert "June" in PdfReader("pack.pdf").pages[0].extract_text()
    assert openpyxl.load_workbook("pack.xlsx").sheetnames
    assert "overwritten" in run("report pack.xlsx --out pack.xlsx")[2]


def test_a_port_in_use_is_passed_over():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert free_port("127.0.0.1", port) > port


def test_every_shape_of_file_gives_the_listed_pds(run, shared):
    expected = pd.read_csv(shared / "files/expected.csv")
    models = ",".join(PAPER_MODELS)
    paths = sorted((shared / "files").glob("same_*"))
    for path in paths:
        status, table, _ = run(f"score --shares 10 --debt 60000 --models {models}", path)
        assert status == 0
        assert list(table["pd"]) == pytest.approx(list(expected["pd"]), rel=1e-5), path.name
    assert len(paths) == 11


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("warn_one_bad_tick", 0, "bad tick on 2024-09-10"),
        ("warn_two_month_gap", 0, "between 2024-07-29 and 2024-10-01"),
        ("warn_unadjusted_split", 0, "4-for-1 split on 2024-09-10"),
        ("refuse_flat", 2, "flat"),
        ("refuse_too_short", 2, "20 rows"),
        ("refuse_two_values_one_day", 2, "2024-10-07"),
    ],
)
def test_faulty_files_are_warned_of_or_refused(run, shared, name, status, words):
    found, table, err = run("score --shares 10 --debt 60000", shared / f"files/{name}.csv")
    assert (found, table is None) == (status, status == 2)
    assert words in err


def test_the_financials_of_june_2008(run, shared):
    folder = shared / "data/us_financials"
    paths = folder / "liabilities.csv", folder / "market_cap.csv"
    table = run("score --as-of 2008-06-30 --models merton --issuers", *paths)[1]
    assert set(table.nlargest(4, "pd")["issuer"]) == {"FMCC", "FNMA", "LEH", "AIG"}
    assert table.set_index("issuer").loc["LEH", "debt"] == 761203


def test_the_debt_flag_is_not_scaled_by_a_saved_repair(run):
    repair = Repair("scale_debt", "Divide the debt by 1,000", factor=0.001)
    issuer = make_issuer(debt=6e6, repairs=(repair,))
    Path("saved.jumpcredit").write_bytes(write_book(Book((issuer,))))
    assert set(run("score saved.jumpcredit")[1]["debt"]) == {6000}
    assert set(run("score saved.jumpcredit --debt 9000")[1]["debt"]) == {9000}


def test_every_table_of_issuers_counts(run):
    Path("first.csv").write_text("issuer,debt\n=1+1,900")
    Path("second.csv").write_text("issuer,debt\nŁódź & Co,2500", "utf-8")
    table = run("score caps.csv --issuers first.csv --issuers second.csv --models merton")[1]
    assert list(table["debt"]) == [900, 2500]


def test_report_takes_the_flags_of_the_watchlist_and_the_portfolio(run, monkeypatch):
    Path("loans.csv").write_text("borrower,exposure,rating\n=1+1,100,\nUnlisted,50,BB")
    packs, out = [], "report caps.csv --debt 5 --models merton --out p.pdf"
    monkeypatch.setattr(pack_step, "write_pack", lambda pack, *_: packs.append(pack) or b"")
    flags = "--exposures loans.csv --lgd 0.5 --levels 0.95 --contributions parts.csv"
    run(f"{out} {flags} --agenda --since 2024-01-31")
    agenda = packs[0].agenda
    assert [entry.issuer.name for entry in packs[0].entries] == ["=1+1"]
    assert (len(packs[0].ranking), str(agenda.watchlist.since)) == (2, "2024-01-31")
    parts = Path("parts.csv").read_text()
    (row,) = run(f"portfolio caps.csv --debt 5 {flags}")[1].itertuples()
    assert agenda.totals.shortfalls == ((0.95, pytest.approx(row.es, rel=1e-5)),)
    assert parts == Path("parts.csv").read_text()
    assert "--lgd needs exposures" in run(f"{out} --lgd 0.5")[2]


def test_report_takes_a_saved_books_choices_unless_flags_override_them(run, monkeypatch):
    view = {"lead": "merton", "horizon": 5.0, "chosen": ["Łódź & Co", "Renamed since"]}
    book = Book(ISSUERS, Settings(("merton", "negig")), view=view)
    Path("saved.jumpcredit").write_bytes(write_book(book))
    packs = []
    monkeypatch.setattr(pack_step, "write_pack", lambda pack, *_: packs.append(pack) or b"")

    assert "--all" in run("report saved.jumpcredit --out pack.pdf")[2]
    run("report saved.jumpcredit --out pack.pdf --all --lead negig --horizons 2")
    made = [(pack.lead, pack.horizon, len(pack.entries)) for pack in packs]
    assert made == [("merton", 5, 1), ("negig", 2, 2)]
    on_the_dashboard = build_pack(book, ["Łódź & Co"], horizon=5.0, lead="merton")
    assert packs[0].fingerprint == on_the_dashboard.fingerprint

    assert (
        "cannot rank at 5 years" in run("report saved.jumpcredit --out p.pdf --lead empirical")[2]
    )
    saved = replace(book, view={"lead": "empirical"})
    Path("saved.jumpcredit").write_bytes(write_book(saved))
    run("report saved.jumpcredit --out pack.pdf")
    assert packs[-1].lead == "empirical"


def test_a_default_point_that_cannot_apply_is_reported(run):
    assert "--default-point is not used" in run(f"{BOOK} --default-point liabilities")[2]


def test_an_error_says_why_the_debt_is_missing(run):
    Path("debts.csv").write_text("issuer,debt\n=1+1,900\n=1+1,100\nNobody,5")
    status, _, err = run(BOOK)
    assert (status, len(err.splitlines())) == (2, 1)
    assert "two debt figures" in err


def test_many_warnings_are_grouped_and_each_row_keeps_its_own(run):
    issuers = [
        make_issuer(f"N{n}", n, rows=100, notes=(make_note(f"Note | {n}."),)) for n in range(9)
    ]
    Path("book.jumpcredit").write_bytes(write_book(Book(tuple(issuers))))
    _, table, err = run("score book.jumpcredit --models merton,negig")
    assert [line for line in err.splitlines() if line.startswith("warning")] == [
        "warning: Fewer rows than the window: 9 warnings, for N0, N1, N2 and 6 more.",
        "warning: Note from the source: 9 warnings, for N0, N1, N2 and 6 more.",
        "warning: Each issuer's own are in the columns warnings and message.",
    ]
    assert table["warnings"].iloc[-1].endswith("The fit is less certain. | Note | 8.")


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        ("Date,Market cap\n01/02/2024,5\n01/03/2024,6", "(--date-order day-first"),
        ("Date;Market cap\n2024-01-02;1.234\n2024-01-03;1.235", "(--decimal-mark"),
        ("Date,Open,Volume\n2024-01-02,5,7\n2024-01-03,6,8", "(--value-column)"),
    ],
)
def test_a_question_from_the_reader_names_the_flag_that_answers_it(run, content, flag):
    Path("open.csv").write_text(content)
    status, _, err = run("score open.csv --debt 5")
    assert status == 2
    assert flag in err


@pytest.mark.parametrize("command", ["score", "backtest", "report", "watch", "portfolio"])
def test_every_flag_has_its_help(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    entries = re.findall(r"^  --.*(?:\n {8}.*)*", capsys.readouterr().out, re.M)
    assert len(entries) > 30
    assert [entry for entry in entries if "  " not in entry.strip()] == []
