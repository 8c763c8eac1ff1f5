"""Users' text arrives whole, as text, and inside the page."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import pytest

from data.issuers.issuer import Issuer, Source
from data.portfolio.holdings import Holdings, Override, Position
from data.scenario import Scenario
from report import FORMATS, build_pack
from report.content import document
from report.layout.elements import Fill, Text
from report.layout.pagination import lay_out
from report.pdf import writer as pdf
from report.slides import writer as slides
from tests.builders import make_note
from tests.report.reading import (
    cells,
    charts_on,
    open_workbook,
    pages_of,
    past_the_agenda,
    slides_of,
    workbook_of,
)

LONG_COMMENT = " ".join(f"word{number}" for number in range(6000))


def pack_where_everything_is(book, text, lent=False, **fields):
    labels = ("name", "company", "sector", "rating", "comment", "currency", "adjustment_note")
    labels += ("recommendation",)
    fields = {**dict.fromkeys(labels, text), "sources": (Source(text, text),), **fields}
    issuer = replace(book.issuers[0], notes=(make_note(text),), debt_adjustment=1, **fields)
    book = replace(book, issuers=(issuer,), pack_title=text)
    if lent:
        positions = (Position(issuer.name, 9, limit=1), Position(f"Other {text}", 5))
        book = replace(book, holdings=Holdings(positions, source=text))
        book = replace(book, matches={issuer.name: issuer.name})
        book = replace(book, overrides={issuer.name: Override(0.1, text)})
    return build_pack(book, book.names, scenario=Scenario(text, equity_shock=-0.1))


@pytest.mark.parametrize("text", ["=1+1", "{=1+1}", "http://example.invalid", "<r>&</r>"])
def test_text_never_becomes_a_formula_a_link_or_markup(book, text):
    pack = pack_where_everything_is(book, text, lent=True)
    charts = [chart for slide in slides_of(pack).slides for chart in charts_on(slide)]
    embedded = [open_workbook(chart.part.chart_workbook.xlsx_part.blob) for chart in charts]
    found = [cell for each in (workbook_of(pack), *embedded) for s in each for cell in cells(s)]

    assert len(embedded) == 5
    assert text in {str(cell.value).strip() for cell in found}
    assert not [cell for cell in found if cell.data_type == "f" or cell.hyperlink]


@pytest.mark.parametrize("format", FORMATS)
def test_accents_and_markup_arrive_and_control_characters_do_not(book, format):
    pack = pack_where_everything_is(book, "Łódź & Co\x00\x0b\x1b\uffff<Holdings>")
    assert "Łódź & Co <Holdings>" in past_the_agenda(pack, format)[1]


@pytest.mark.parametrize(
    ("name", "caveat"),
    [("トヨタ自動車", "East Asian text"), ("ปตท", "font lacks"), ("טבע", "font lacks")],
)
def test_the_pdf_says_when_it_may_not_show_a_name(book, name, caveat):
    pack = pack_where_everything_is(book, name)
    assert caveat in pages_of(pack, "pdf")[2]
    assert name in pages_of(pack, "pptx")[2]


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_a_long_comment_continues_on_further_pages(book, format):
    pages = pages_of(pack_where_everything_is(book, "Acme", comment=LONG_COMMENT), format)
    assert re.findall(r"word\d+", " ".join(pages)) == LONG_COMMENT.split()
    assert "Continues on the next page" in pages[2]
    assert "Analyst's comment (continued)" in pages[4]


def test_a_comment_too_long_for_a_cell_takes_several(book):
    workbook = workbook_of(pack_where_everything_is(book, "Acme", comment=LONG_COMMENT))
    parts = [note for _, topic, note, _ in workbook["Notes"].values if topic == "Analyst's comment"]
    assert " ".join(parts) == LONG_COMMENT


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_a_long_ranking_repeats_its_headings_and_its_caveat(book, format):
    book = replace(book, issuers=tuple(Issuer(f"Issuer{number}") for number in range(32)))
    pages = pages_of(build_pack(book, book.names), format)
    ranking = [page for page in pages if page.startswith("Ranking")]
    assert len(ranking) > 1
    assert re.findall(r"Issuer\d+", " ".join(ranking)) == book.names
    assert all("NegGamma" in page and "see Evidence." in page for page in ranking)


@pytest.mark.parametrize("medium", [pdf.MEDIUM, slides.MEDIUM], ids=["pdf", "pptx"])
@pytest.mark.parametrize("text", ["Acme", "W" * 60, "Many words " * 300, "字" * 500], ids=len)
def test_nothing_overlaps_or_leaves_its_place(book, medium, text):
    for page in lay_out(document(pack_where_everything_is(book, text, lent=True)), medium):
        boxes = [each.box.inset(0.01, 0.01) for each in page.elements if not isinstance(each, Fill)]
        assert all(box.right < medium.width and box.bottom < medium.height for box in boxes)
        for a, b in combinations(boxes, 2):
            apart = a.right < b.left or b.right < a.left or a.bottom < b.top or b.bottom < a.top
            # On A4 the first chart's box reaches round the second, to hold the legend they share.
            assert apart or (
                a.width > 2 * b.width and a.top == b.top and a.right == pytest.approx(b.right)
            )
        for each in (each for each in page.elements if isinstance(each, Text)):
            assert sum(lines.height for lines in each.paragraphs) <= each.box.height + 0.01
            for lines in each.paragraphs:
                widest = max(
                    medium.setter.measure(line.rstrip(), lines.style.bold) for line in lines.lines
                )
                assert widest * lines.size <= each.box.width + 0.01


def test_pdfs_can_be_written_at_the_same_time(pack):
    with ThreadPoolExecutor(4) as pool:
        written = list(pool.map(pages_of, [pack] * 4, ["pdf"] * 4))
    assert written == [pages_of(pack, "pdf")] * 4
