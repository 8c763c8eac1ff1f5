"""A table's columns are declared once, and every output reads that declaration."""

import pytest

from analysis.watch import columns as watchlist_columns
from analysis.watch.columns import watch_rows
from analysis.wording.columns import Column, Columns, Format
from data.books.book import Book
from data.portfolio.holdings import Holdings, Position
from data.settings import Settings
from report import build_pack
from tests.builders import collapse, make_issuer
from tests.pages.test_pages import open_page
from tests.report.reading import pages_of, records, workbook_of

BOOK = Book(
    (make_issuer("Weak", values=collapse(), debt=9000.0),),
    Settings(("merton",)),
    holdings=Holdings((Position("Weak", 100, "USD"),), "millions"),
)
NEW = Column(
    "tenth",
    Format("{:.1f} units".format, "0.0"),
    page="On the page",
    csv="in_the_file",
    pack="Printed",
    workbook="In the sheet",
    derive=lambda rows: rows["exposure"] / 10,
)


@pytest.fixture
def with_a_new_column(monkeypatch):
    monkeypatch.setattr(
        watchlist_columns, "Columns", lambda declared, order: Columns([NEW, *declared], order)
    )


def test_one_more_column_of_the_watchlist_follows_the_released_ones_everywhere(with_a_new_column):
    pack = build_pack(BOOK, ["Weak"])
    csv = watch_rows(pack.agenda.watchlist, pack.agenda.portfolio.borrowers)
    (in_the_sheet,) = records(workbook_of(pack)["Watchlist"])
    (on_the_page,) = open_page("watchlist", BOOK)[0].dataframe[0].value.to_dict("records")

    def after_the_released(row, last_released, heading):
        headings = list(row)
        assert headings.index(heading) > headings.index(last_released)
        return row[heading]

    assert after_the_released(csv.iloc[0].to_dict(), "exposure", "in_the_file") == 10
    assert after_the_released(in_the_sheet, "Exposure before", "In the sheet") == 10
    assert after_the_released(on_the_page, "Reason", "On the page") == 10
    for format in ("pdf", "pptx"):
        agenda = pages_of(pack, format)[0]
        assert "Lent Printed" in agenda
        assert "USD 100m 10.0 units" in agenda
