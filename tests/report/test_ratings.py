"""A committee whose borrowers are all investment grade finds whom to discuss, and why."""

import math
from dataclasses import replace
from datetime import date
from itertools import combinations

import pytest
from pptx.enum.shapes import MSO_SHAPE_TYPE

from analysis.watch.rating_map import rating_map
from data.books import editing
from data.books.book import Book
from data.issuers.issuer import DatedRating
from data.portfolio.holdings import Holdings, Position
from data.settings import Settings
from report import FORMATS, build_pack
from report.agenda import agenda_of
from report.options import AgendaOptions
from tests.analysis.watch.test_pressure import falling, issuer_of
from tests.report.reading import pages_of, records, slides_of, workbook_of

CUT = (DatedRating(date(2020, 1, 2), "BBB"), DatedRating(date(2023, 12, 15), "BBB-"))
ISSUERS = (
    issuer_of(falling(0.38), "Slipping", recommendation="Sell half."),
    issuer_of(30 * falling(0), "Steady", rating="BBB"),
    issuer_of(30 * falling(0), "Cut", rating="", ratings=CUT),
    issuer_of(30 * falling(0), "Unrated", rating=""),
)
BOOK = Book(ISSUERS, Settings(("merton",)))
STRANGER = issuer_of(falling(0.97), "Stranger", rating="A", debt=9000.0)


def lending(book, **amounts):
    positions = tuple(Position(name, amount, "USD") for name, amount in amounts.items())
    return replace(book, holdings=Holdings(positions, "millions"))


def agenda_text(pack, format):
    if format == "xlsx":
        return " ".join(each["Item"] for each in records(workbook_of(pack)["Agenda"]))
    return pages_of(pack, format)[0]


@pytest.fixture(scope="module")
def pack():
    return build_pack(BOOK, [], proposed=True)


@pytest.fixture(scope="module")
def lenders_pack():
    book = replace(BOOK, issuers=(*ISSUERS, STRANGER))
    return build_pack(lending(book, Slipping=100, Steady=400, Unlisted=500), [], proposed=True)


@pytest.mark.parametrize("format", FORMATS)
def test_the_agenda_says_whom_and_why_and_what_is_missing(pack, format):
    agenda = agenda_text(pack, format)
    assert "0 are on alert and 0 on watch" in agenda
    assert "Of 3 rated issuers, 1 is under rating pressure." in agenda
    assert "Rated BBB-, but its shares look like" in agenda
    assert "Down 38% in a year" in agenda
    assert "One downgrade would take Slipping below investment grade." in agenda
    assert ("Below investment grade" in agenda) == (format != "xlsx")
    assert "Downgraded from BBB to BBB- on 2023-12-15." in agenda
    assert "1 has no rating" in agenda
    assert "Steady" not in agenda


def test_they_get_a_page_that_states_their_pressure_and_a_recommendation(pack):
    assert sorted(pack.names_with_pages) == ["Cut", "Slipping"]
    pages = pages_of(pack, "pdf")
    (page,) = [page for page in pages if page.startswith("Slipping")]
    assert "Under rating pressure (" in page
    assert "One downgrade would take it below investment grade." in page
    assert "In our tests, rating pressure flagged" in pages[-2]
    without_its_page = build_pack(BOOK, ["Steady"])
    assert "Slipping: Sell half." in pages_of(without_its_page, "pdf")[0]


@pytest.mark.parametrize("format", FORMATS)
def test_with_positions_the_agenda_is_about_borrowers(lenders_pack, format):
    agenda = agenda_text(lenders_pack, format)
    assert "Of 2 borrowers, 0 are on alert" in agenda
    assert "Of 2 rated borrowers, 1 is under rating pressure." in agenda
    assert "Nothing is lent to 3 other issuers (1 on watch or alert)." in agenda
    assert "1 more borrower, with 50% of the exposure, has no share prices" in agenda
    assert "Stranger" not in agenda
    assert "Downgraded from" not in agenda
    assert not {"Stranger", "Cut"} & set(lenders_pack.names_with_pages)


def test_the_workbook_and_the_next_meeting_keep_every_issuer(lenders_pack):
    rows = {each["Issuer"]: each for each in records(workbook_of(lenders_pack)["Watchlist"])}
    assert len(rows) == 5
    assert rows["Stranger"]["Under pressure"] == 1
    assert "Downgraded from BBB to BBB-" in rows["Cut"]["Rating news"]
    assert len(lenders_pack.agenda.to_remember("", date(2024, 1, 2)).issuers) == 5


def test_an_issuer_that_had_nothing_lent_is_not_missed_when_it_goes():
    book = lending(replace(BOOK, issuers=(ISSUERS[1], STRANGER)), Steady=1)
    then = agenda_of(editing.set_settings(as_of=date(2023, 12, 20))(book), AgendaOptions())
    assert then.standings.loc["Stranger", "level"] == "alert"
    book = editing.remember_pack(then.to_remember("then", date(2023, 12, 21)))(book)
    assert agenda_of(replace(book, issuers=ISSUERS[1:2]), AgendaOptions()).departed == []


def test_the_picture_sizes_by_exposure_and_sets_a_weak_share_below_the_diagonal(lenders_pack):
    slide = slides_of(lenders_pack).slides[2]
    dots = [shape for shape in slide.shapes if shape.shape_type == MSO_SHAPE_TYPE.AUTO_SHAPE]
    steady, slipping = [dot for dot in dots if dot.name.startswith("Oval")][:2]
    assert steady.width / slipping.width == pytest.approx(math.sqrt(400 / 100), rel=1e-3)
    assert (str(steady.fill.fore_color.rgb), str(slipping.fill.fore_color.rgb)) == (
        "FFFFFF",
        "A04A00",
    )
    texts = [each for each in slide.shapes if each.has_text_frame]
    ticks = [each for each in texts if each.text_frame.text == "BBB-"]
    beside, beneath = sorted(ticks, key=lambda each: each.left)
    assert slipping.left + slipping.width / 2 == pytest.approx(
        beneath.left + beneath.width / 2, abs=100
    )
    assert slipping.top > beside.top + beside.height
    names = [each.text_frame.text for each in texts]
    assert "Slipping" in names
    assert "Steady" not in names


def test_in_a_crash_the_agenda_says_so_and_names_the_worst_apart_from_each_other():
    issuers = [issuer_of(falling(0.30 + n / 100), f"Firm {n:02}", rating="A") for n in range(14)]
    book = lending(
        Book(tuple(issuers), Settings(("merton",))),
        **dict.fromkeys([each.name for each in issuers], 10) | {"Firm 00": 900},
    )
    pack = build_pack(book, ["Firm 00"])
    ratings = pages_of(pack, "pdf")[0].partition("Ratings")[2].partition("Watch starts")[0]
    assert "That is most of them, as in a crash" in ratings
    assert ratings.index("Firm 13") < ratings.index("Firm 12")
    assert "Firm 00" not in ratings
    assert "more in the workbook" in ratings

    named = rating_map(pack.agenda.ratings).name_places(500, 300, lambda name: (60, 12))
    assert [point.name for point, _ in named] == [f"Firm {n:02}" for n in range(13, 3, -1)]
    for (_, one), (_, other) in combinations(named, 2):
        assert abs(one.x - other.x) >= 60 or abs(one.y - other.y) >= 12
