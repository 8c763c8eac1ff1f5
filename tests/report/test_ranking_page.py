"""What the pack's ranking leaves out or warns of."""

from dataclasses import replace
from datetime import date

import pytest

from data.books.book import Book
from data.portfolio.holdings import Thresholds
from data.settings import Settings
from report import build_pack, write_pack
from tests.builders import business_days, make_issuer, random_walk
from tests.report.reading import pages_of, past_the_agenda, records, workbook_of

CAPS = random_walk(rows=400)
CAPS[-290] *= 0.5
BOOK = Book(
    (make_issuer("Gone", debt=900_000), make_issuer("Ticked", values=CAPS)), Settings(("merton",))
)
TICK = f"Behind the 3-month change. Likely bad tick on {business_days(400)[-290]}"


@pytest.fixture(scope="module")
def pack():
    return build_pack(BOOK, BOOK.names, horizon=20)


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_the_pages(pack, format):
    summary, ticked, gone, *_ = past_the_agenda(pack, format)
    ranked, apart = summary.split("Ended histories")
    assert "Gone" not in ranked
    assert "Gone 2024-02-23" in apart
    assert "Ended history, not ranked" in gone
    assert "Ranked 1 of 1" in ticked
    assert "▲ 1" in ranked
    assert TICK in ticked
    assert "Empirical 3-year PD" in ranked  # the evidence does not reach the pack's horizon


def test_the_workbook(pack):
    workbook = workbook_of(pack)
    (ticked,), (gone,) = records(workbook["Ranking"]), records(workbook["Ended histories"])
    assert (ticked["Issuer"], ticked["Rank"], ticked["Warnings"]) == ("Ticked", 1, 1)
    assert (gone["Issuer"], gone["As of"].date()) == ("Gone", date(2024, 2, 23))
    assert any(row["Note"].startswith(TICK) for row in records(workbook["Notes"]))


@pytest.mark.parametrize("format", ["pdf", "pptx", "xlsx"])
def test_a_pack_of_ended_histories_alone(format):
    book = replace(BOOK, settings=Settings(("merton",), as_of=date(2030, 1, 1)))
    text = " ".join(past_the_agenda(build_pack(book, ["Gone"]), format)[:2])
    assert "An ended history stops long before 2030-01-01" in text


def test_a_pack_for_print_only_prints_the_same_and_is_no_workbook(monkeypatch):
    monkeypatch.setattr("report.ranking.MOST_PRINTED_ROWS", 1)
    debts = {"Weakest": 9000.0, "Weak": 5000.0, "Sound": 3000.0, "Unprinted": 2000.0}
    issuers = tuple(make_issuer(name, debt=debt) for name, debt in debts.items())
    book = Book(issuers, Settings(("merton", "negig", "symvg")), thresholds=Thresholds(0.98, 0.99))
    whole = build_pack(book, ["Sound"], proposed=True)
    brief = build_pack(book, ["Sound"], proposed=True, for_print_only=True)
    for column in ("change_1m", "pd_merton"):
        assert brief.ranking[column].notna().tolist() == [True, False, True, False]
    assert pages_of(brief, "pdf") == pages_of(whole, "pdf")
    with pytest.raises(ValueError, match="built for print"):
        write_pack(brief, "xlsx")
