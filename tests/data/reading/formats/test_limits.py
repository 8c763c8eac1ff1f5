"""Limits hold for a whole file, and not for each of its tables."""

import pytest

from data.errors import InputError
from data.reading.formats import markup, spreadsheet
from tests.data.reading.files import workbook


@pytest.mark.parametrize(
    "page",
    [
        "<table><tr><td colspan=1000>x</table>" * 5000,
        "<table><tr><td colspan=1000>x" + "<tr>" * 5000,
        "<table>" + "<tr>" * 5000 + "<td colspan=1000>x",
        '<Table><Row><Cell ss:Index="99999"/></Row></Table>' * 50,
    ],
    ids=["tables", "rows after", "rows before", "skipped cells"],
)
def test_a_small_page_cannot_span_millions_of_cells(page):
    with pytest.raises(InputError, match="over 4,000,000 cells"):
        markup.read_markup(page.encode())


@pytest.mark.parametrize(("limit", "just_enough"), [("MAX_CELLS", 12), ("MAX_SHEETS", 3)])
def test_a_pages_tables_share_the_limits(monkeypatch, limit, just_enough):
    table = b"<table><tr><td>a<td>b<tr><td>c<td>d</table>"
    monkeypatch.setattr(markup, limit, just_enough)
    assert len(markup.read_markup(3 * table)) == 3
    with pytest.raises(InputError, match="limit"):
        markup.read_markup(4 * table)


@pytest.mark.parametrize(
    ("limit", "two_sheets"), [("MAX_CELLS", 4), ("MAX_UNPACKED_BYTES", 10), ("MAX_SHEETS", 2)]
)
def test_a_workbooks_sheets_share_the_limits(monkeypatch, limit, two_sheets):
    monkeypatch.setattr(spreadsheet, limit, two_sheets)
    two, three = (workbook({name: [["a", "b"]] for name in names}) for names in ("AB", "ABC"))
    assert len(spreadsheet.read_spreadsheet(two)) == 2
    with pytest.raises(InputError, match=r"too many cells|over 2 sheets"):
        spreadsheet.read_spreadsheet(three)


def test_a_cell_is_written_once_however_many_lines_it_has():
    written = []

    class Row(list):
        def __setitem__(self, index, text):
            written.append(text)

    parser = markup.Tables(most_cells=10)
    parser.feed("<table><tr>")
    parser.open[0].rows[0] = Row()
    parser.feed("<td>" + "x<br>" * 100 + "</table>")
    assert written == ["x " * 100]
