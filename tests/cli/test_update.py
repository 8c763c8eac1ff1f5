import os
import shlex
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from cli import main
from data.books.book import Book
from data.books.editing import set_settings
from data.storage.book_file import read_book, write_book
from data.web import OFFLINE
from tests.builders import business_days, random_walk
from tests.data.sec.fake import fake_sec
from tests.data.sec.filings import filing
from tests.data.yahoo.fake import Company, closes, fake_yahoo
from tests.web_server import serving

BOOK = Path("a.jumpcredit")
CAPS = pd.DataFrame(
    {"Date": business_days(320), "A": random_walk(0, 320), "B": random_walk(1, 320)}
)
FILED = filing("2025-06-30", 200, LongTermDebtNoncurrent=3700, Assets=20_000, Liabilities=9000)
FIRST = "old.csv --issuers debt.csv --value-kind market_cap"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    CAPS.to_csv("whole.csv", index=False)
    CAPS[:300].to_csv("old.csv", index=False)
    CAPS[300:].to_csv("new.csv", index=False)
    Path("debt.csv").write_text(
        "issuer,debt,currency,unit\nA,900,USD,millions\nB,4000,USD,millions"
    )

    def run(flags="", status=0, command=f"update {BOOK}"):
        assert main(shlex.split(f"{command} {flags}")) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def yahoo(tmp_path):
    with fake_yahoo(tmp_path) as fake:
        yield fake


def book():
    return read_book(BOOK.read_bytes())


def test_offline_a_book_is_made_and_extended_and_its_date_moves_on(run, monkeypatch):
    monkeypatch.setenv(OFFLINE, "1")
    Path("rates.csv").write_text("Date,USD rate\n2024-02-20,4")
    Path("loans.csv").write_text("issuer,exposure\nA,5")
    Path("defaults.csv").write_text("issuer,date\nB,2024-03-20")
    others = "--rates rates.csv --exposures loans.csv --defaults defaults.csv"
    assert run(FIRST).out == "Added 2 issuers (A and B).\n"
    BOOK.write_bytes(write_book(set_settings(as_of=date(2024, 1, 31))(book())))
    BOOK.chmod(0o640)
    mode = BOOK.stat().st_mode
    assert "market caps, to 2024-03-22: 2 issuers" in run(f"new.csv {others}").out
    whole = f"{FIRST.replace('old', 'whole')} {others}"
    assert run(command=f"watch {BOOK}").out == run(whole, command="watch").out
    saved = BOOK.stat()
    assert run(f"new.csv {others}").out == "Nothing changed.\n"
    assert (BOOK.stat().st_mtime_ns, saved.st_mode) == (saved.st_mtime_ns, mode)
    assert "Failed: F: Jumpcredit is set to work offline" in run("--tickers F", 1).out


def test_the_released_commands_still_replace_a_history(run):
    run(FIRST)
    assert (
        "20 rows from 2024-02-26 to 2024-03-22 replace 300"
        in run(command=f"inspect {BOOK} new.csv").out
    )


def test_a_question_is_a_refusal_that_prints_its_answers(run):
    run(FIRST)
    before = BOOK.read_bytes()
    CAPS.assign(A=CAPS["A"] / 2)[295:].to_csv("split.csv", index=False)
    assert "--in-doubt A=rescale" in run("split.csv", 2).err
    assert BOOK.read_bytes() == before
    run("split.csv --in-doubt A=rescale")
    assert book().issuers[0].history.values == pytest.approx(CAPS["A"] / 2)
    assert run("split.csv --in-doubt A=rescale").out == "Nothing changed.\n"


def test_the_list_from_a_terminal_ties_borrowers_to_the_issuers_beside_it(run):
    Path("loans.csv").write_text("issuer,exposure\nAlpha Finance,5")
    Path("list.csv").write_text("Borrower,Ticker of its share\nAlpha Finance,A")
    run(f"list.csv {FIRST} --exposures loans.csv")
    assert book().matches == {"Alpha Finance": "A"}


def test_a_stated_figure_goes_only_to_the_issuers_in_the_files(run):
    run(FIRST)
    CAPS[["Date", "A"]].rename(columns={"A": "C"}).to_csv("c.csv", index=False)
    run("c.csv --debt 7")
    assert [each.debt for each in book().issuers] == [900, 4000, 7]


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("update old.csv new.csv", "old.csv is not a book"),
        ("update a.jumpcredit", "nothing to put in"),
        ("update no/a.jumpcredit old.csv", "no folder"),
        ("update a.jumpcredit old.csv missing.csv", "cannot be read"),
        ("update a.jumpcredit old.csv --find", "--contact"),
        ("update bad.jumpcredit old.csv", "damaged"),
    ],
)
def test_bad_input_writes_nothing(run, command, said):
    Path("bad.jumpcredit").write_bytes(write_book(Book())[:-9])
    files = {path: path.read_bytes() for path in Path().glob("*.*")}
    assert said in run(status=2, command=command).err
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == files


def test_tickers_and_exact_borrowers_are_downloaded_and_then_refreshed(run, yahoo):
    yahoo.companies["BP.L"] = Company(name="BP")
    Path("loans.csv").write_text("issuer,exposure\nAcme Corp,5\nNobody Ltd,3")
    flags = "--tickers bp.l,nope --exposures loans.csv --find"
    with fake_sec() as sec:
        sec.add("ACME", [FILED])
        out = run(f"{flags} --contact me@example.com", 1).out
        assert "Added 2 issuers (BP.L and ACME)" in out
        assert "Failed: NOPE: Yahoo has no prices" in out
        assert book().issuers[1].balance_sheets[-1].long_term_debt == 3700
        assert run(flags, 1).out.startswith("Nothing changed.")
        yahoo.companies["ACME"].closes = closes(end="2025-11-28")
        assert "to 2025-11-28: 1 issuer (ACME)" in run().out
        run("--tickers bp.l")


def test_a_book_that_changed_meanwhile_is_not_overwritten(run, yahoo):
    run("--tickers ACME")
    theirs = write_book(replace(book(), pack_title="Theirs"))
    yahoo.overrides["chart/ACME"] = 429, "Too Many Requests"
    yahoo.after_pause = lambda: BOOK.write_bytes(theirs)
    assert "was changed meanwhile" in run(FIRST, 2).err
    assert BOOK.read_bytes() == theirs


# The command tells the test's server when it is about to put the new file in place, and waits.
STOPS_WHILE_WRITING = """
import os, sys, urllib.request
from cli import main
direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
os.fsync = lambda _: direct.open(sys.argv[1])
main(sys.argv[2:])
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGKILL")
@pytest.mark.long
def test_a_kill_leaves_the_old_book_whole(run):
    run(FIRST)
    before, is_writing, is_killed = BOOK.read_bytes(), threading.Event(), threading.Event()

    def answer(_):
        is_writing.set()
        is_killed.wait(60)
        return b""

    with serving(answer) as address:
        command = [sys.executable, "-c", STOPS_WHILE_WRITING, address, "update", BOOK, "new.csv"]
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
        process = subprocess.Popen(command, env=environment)
        is_writing.wait(60)
        process.kill()
        assert process.wait() == -signal.SIGKILL
        is_killed.set()
    assert is_writing.is_set()
    assert BOOK.read_bytes() == before
    run("new.csv")
    assert len(book().issuers[0].history) == 320


def test_the_advice_after_a_split_leads_to_the_watchlist_of_the_whole_history(run, monkeypatch):
    monkeypatch.setenv(OFFLINE, "1")
    prices = CAPS[["Date", "A"]].rename(columns={"A": "Close"})
    halved = prices.assign(Close=prices.Close / 2)
    prices[:300].to_csv("ACME.csv", index=False)
    run("ACME.csv --shares 100 --debt 900000")
    halved[300:].to_csv("ACME.csv", index=False)
    assert "export rows that overlap" in run("ACME.csv", status=2).err
    halved[295:].to_csv("ACME.csv", index=False)
    assert "give the new share count too" in run("ACME.csv", status=2).err
    before = BOOK.read_bytes()
    assert "Check the number of shares" in run("ACME.csv --in-doubt rescale").err
    BOOK.write_bytes(before)
    assert "Check the number" not in run("ACME.csv --in-doubt rescale --shares 200").err
    assert book().issuers[0].notes == ()
    halved.to_csv("ACME.csv", index=False)
    whole = run("ACME.csv --shares 200 --debt 900000", command="watch").out
    assert run(command=f"watch {BOOK}").out == whole
