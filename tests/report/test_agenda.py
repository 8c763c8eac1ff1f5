"""Page one, and what it remembers. The PDs of the losses are overrides, so the sums are plain."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from data.books import editing
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures
from data.issuers.issuer import Issuer
from data.portfolio.holdings import Holdings, Override, Position
from data.scenario import Scenario
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from data.storage.changes import Change, changes_between
from report import FORMATS, build_pack
from report.agenda import agenda_of
from report.content import agenda_items
from report.judgements import judgements
from report.options import AgendaOptions
from tests.builders import collapse, make_issuer
from tests.report.reading import charts_on, pages_of, records, slides_of, workbook_of, x_values

JANUARY, MADE = date(2024, 1, 31), date(2024, 2, 5)
LOANS = (
    Position("Weak", 100, "USD", lgd=0.5, limit=80),
    Position("Unlisted", 30, "USD"),
)
BOOK = Book(
    (
        make_issuer("Weak", values=collapse(), debt=9000.0, recommendation="Cut the limit."),
        make_issuer("Sound", 2, debt=100.0),
    ),
    Settings(("merton",)),
    holdings=Holdings(LOANS, "millions"),
    overrides={"Weak": Override(0.04, "Guaranteed")},
)


def after_a_meeting(book=BOOK):
    """The committee was shown `book` as of January."""
    then = agenda_of(editing.set_settings(as_of=JANUARY)(book), AgendaOptions())
    return editing.remember_pack(then.to_remember("then", MADE))(book)


def totals(book):
    found = agenda_items.totals(agenda_of(book, AgendaOptions()))
    return [(each.now, each.before) for each in found]


@pytest.fixture(scope="module")
def pack():
    book = editing.set_override("Weak", Override(0.06, "Guaranteed"))(after_a_meeting())
    book = replace(book, holdings=Holdings((replace(LOANS[0], amount=120), LOANS[1]), "millions"))
    return build_pack(book, [], proposed=True)


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_page_one_has_all_that_is_to_be_discussed(pack, format):
    agenda, portfolio, ranking, issuer, *_, overrides, _, _ = pages_of(pack, format)
    for words in (
        "since the pack as of 2024-01-31 (fingerprint then)",
        "Exposure USD 150m up USD 20m from USD 130m",
        "Expected loss USD 3.6m up USD 1.6m from USD 2m",
        "Expected shortfall, 99% USD 60m up USD 10m from USD 50m",
        "Exposure with no PD USD 30m unchanged",
        "Recommendations Weak: Cut the limit. Watchlist",
        "Weak Still on",
        "Weak is over its limit: USD 120m against USD 80m.",
        "expected shortfall Weak (100%).",
        "Weak: 6.00%",
        "Unlisted: USD 30m.",
    ):
        assert words in agenda
    assert "Weak USD 120m 50% 6.00% Override USD 3.6m 100%" in portfolio
    assert "Weak, with 80% of the exposure." in portfolio
    assert "1-year model spread" in issuer
    assert "Sound" in ranking
    assert "Agency rating" not in portfolio + ranking  # the book has none
    assert "Merton, 1-month change Merton, 3-month change" in ranking
    assert issuer.index("Recommendation: Cut the limit.") < issuer.index("Empirical 1-year PD")
    assert "The last pack had USD 100m." in issuer
    assert "Guaranteed" in overrides


def test_the_loss_distribution_is_a_native_chart(pack):
    (chart,) = charts_on(slides_of(pack).slides[1])
    assert chart.element.xpath(".//c:valAx[c:axPos/@val='l']//c:logBase/@val") == ["10"]
    assert chart.series[0].values == pytest.approx([0.06, 0.06, 0.0001], rel=1e-3)
    losses = x_values(chart, "Empirical PD")
    assert losses == pytest.approx([0, 60, 60], abs=0.2)


def test_the_loss_chart_shows_a_tail_that_is_rarer_than_the_highest_level():
    loans = Position("Often", 10, lgd=1, pd=0.03), Position("Seldom", 100, lgd=1, pd=0.0008)
    pack = build_pack(replace(BOOK, holdings=Holdings(loans)), [], proposed=True)
    (chart,) = charts_on(slides_of(pack).slides[1])
    corners = zip(x_values(chart, "Empirical PD"), chart.series[0].values, strict=True)
    assert (pytest.approx(100, abs=0.2), pytest.approx(0.0008, rel=0.01)) in list(corners)


@pytest.mark.parametrize("chosen", [[], ["Sound"]])
def test_a_clear_issuers_recommendation_is_on_the_agenda_if_it_has_a_page(chosen):
    book = editing.set_fields("Sound", recommendation="Lend more.")(BOOK)
    agenda = pages_of(build_pack(book, chosen, proposed=True), "pdf")[0]
    assert ("Sound: Lend more." in agenda) == bool(chosen)


def test_the_workbook_has_the_new_sheets_after_the_released_ones(pack):
    workbook = workbook_of(pack)
    new = ["Agenda", "Watchlist", "Portfolio", "Borrowers", "Overrides"]
    assert (workbook.sheetnames[0], workbook.sheetnames[-5:]) == ("Ranking", new)
    loss = records(workbook["Agenda"])[1]
    assert [loss[key] for key in ("Now", "Before", "Change")] == pytest.approx([3.6, 2, 1.6])
    weak, sound = records(workbook["Watchlist"])
    assert (weak["Level"], weak["Exposure before"], sound["Exposure"]) == ("alert", 100, None)
    assert [row["Part of ES 99%"] for row in records(workbook["Borrowers"])] == [
        pytest.approx(60),
        None,
    ]


@pytest.mark.parametrize("format", FORMATS)
def test_without_exposures_it_is_the_watchlist_alone(format):
    book = replace(BOOK, issuers=BOOK.issuers[1:], holdings=Holdings())
    text = " ".join(pages_of(build_pack(book, [], proposed=True), format))
    assert "0 are on alert and 0 on watch" in text
    assert "Expected loss" not in text


@pytest.fixture(scope="module")
def crowded():
    names = [f"Borrower {n} " + "Consolidated " * 9 for n in range(40)]
    gone = {"default_date": date(2024, 2, 9), "debt_adjustment": 1, "recommendation": "Exit " * 60}
    loans = [Position(f"{kind}{name}", 9, limit=1) for name in names for kind in ("", "A", "B")]
    book = Book(
        (BOOK.issuers[1], *(Issuer(name, **gone) for name in names)),
        BOOK.settings,
        holdings=Holdings(tuple(loans)),
        overrides={f"A{name}": Override(0.1, "Because " * 50) for name in names},
    )
    return build_pack(book, ["Sound"], scenario=Scenario("Fall", equity_shock=-0.3))


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_the_agenda_of_a_crowded_book_fits_one_page_and_counts_the_rest(crowded, format):
    agenda, portfolio, *_ = pages_of(crowded, format)
    assert portfolio.startswith("Portfolio")
    assert f"And {40 - agenda.count('Defaulted on')} more, with" in agenda
    assert f"And {120 - agenda.count('is over its limit')} more in the workbook" in agenda or (
        "Limits breached 120 in the workbook" in agenda
    )


def test_a_later_repair_does_not_rewrite_what_the_committee_wto_remember():
    book = editing.set_fields("Weak", debt=100.0, history=BOOK.issuers[1].history)(
        read_book(write_book(after_a_meeting()))
    )
    weak = agenda_of(book, AgendaOptions()).standings.loc["Weak"]
    assert (weak["news"], weak["level_before"]) == ("Left", "alert")
    assert weak["empirical_pd_before"] > 0.05
    assert weak["reason"].startswith("revised since the last pack")
    assert agenda_of(replace(book, packs=()), AgendaOptions()).to_discuss.empty


def test_a_default_that_is_entered_late_is_still_news():
    book = editing.set_fields("Weak", default_date=date(2024, 1, 5))(after_a_meeting())
    assert agenda_of(book, AgendaOptions()).standings["news"]["Weak"] == "Defaulted"


def test_a_pack_is_not_its_own_last_meeting(pack):
    remember = editing.remember_pack(pack.agenda.to_remember(pack.fingerprint, MADE))
    book = remember(remember(pack.agenda.book))
    assert [each.fingerprint for each in book.packs] == ["then", pack.fingerprint]
    assert build_pack(book, [], proposed=True).fingerprint == pack.fingerprint


def test_the_last_draft_counts_and_a_look_back_is_not_remembered():
    book = after_a_meeting()
    for day, code in ((JANUARY, "final"), (date(2024, 2, 23), "today"), (JANUARY, "look back")):
        book = editing.remember_pack(PastPack(day, MADE, code))(book)
    assert agenda_of(book, AgendaOptions()).watchlist.meeting.fingerprint == "final"


def test_a_scenario_is_shown_beside_what_is_remembered():
    book = replace(BOOK, overrides={})
    plain = agenda_of(book, AgendaOptions())
    stressed = plain.under(Scenario(equity_shock=-0.6))
    assert stressed.to_remember("", MADE) == plain.to_remember("", MADE)
    assert stressed.stressed_portfolio.lead.expected_loss > plain.totals.expected_loss


def test_a_renamed_issuer_keeps_its_past_and_a_removed_one_is_named():
    def rename(old, new):
        return editing.change_issuers({old: lambda issuer: replace(issuer, name=new)})

    before = after_a_meeting()
    book = rename("Sound", "Weak")(rename("Frail", "Feeble")(rename("Weak", "Frail")(before)))
    agenda = agenda_of(book, AgendaOptions())
    assert agenda.standings["news"].to_dict() == {"Feeble": "Still on", "Weak": ""}
    assert agenda.departed == []
    undone = replace(before, packs=rename("Weak", "Frail")(before).packs)
    assert agenda_of(undone, AgendaOptions()).standings["news"]["Weak"] == "Still on"
    assert agenda_of(editing.remove_issuers(["Feeble"])(book), AgendaOptions()).departed == ["Weak"]


def test_totals_are_compared_across_units_but_not_currencies_or_sources():
    book = after_a_meeting()
    in_thousands = tuple(replace(each, amount=1000 * each.amount) for each in LOANS)
    exposure, loss, *_ = totals(replace(book, holdings=Holdings(in_thousands, "thousands")))
    assert (*exposure, *loss) == pytest.approx((130_000, 130_000, 2000, 2000))

    euros = agenda_of(editing.set_losses(currency="EUR")(book), AgendaOptions())
    assert not any(each.before >= 0 for each in agenda_items.totals(euros))
    assert "USD 130m lent" in agenda_items.basis_of_the_changes(euros, euros.portfolio)
    rated = agenda_items.totals(agenda_of(book, AgendaOptions(sources=["rating"])))
    assert [each.before >= 0 for each in rated] == [True, False, False, False]


def test_with_no_pack_the_change_is_that_of_todays_positions():
    book = replace(BOOK, overrides={})
    exposure, loss, *_ = totals(book)
    earlier = totals(editing.set_settings(as_of=date(2024, 1, 23))(book))
    assert not exposure[1] >= 0
    assert loss[0] != loss[1] == pytest.approx(earlier[1][0])


def test_an_old_default_is_discussed_and_a_page_proposed_only_where_money_is_lent():
    weak, failed = BOOK.issuers[0], Issuer("Failed", default_date=date(2020, 1, 6))
    issuers = (weak, replace(weak, name="Not ours"), failed, replace(failed, name="Owes us"))
    loans = Holdings((LOANS[0], Position("Owes us", 5, "USD")), "millions")
    lent, plain = (
        agenda_of(replace(BOOK, issuers=issuers, holdings=h), AgendaOptions())
        for h in (loans, Holdings())
    )
    assert [*lent.to_discuss.index] == ["Weak", "Owes us"]
    assert lent.proposed == ["Weak", "Owes us"]
    assert [*plain.to_discuss.index] == plain.proposed == ["Weak", "Not ours"]


def test_the_ratings_stand_beside_the_lead_once_a_borrower_has_one():
    book = editing.set_fields("Weak", rating="B")(BOOK)
    assert [*agenda_of(book, AgendaOptions()).portfolio.by_source] == ["empirical", "rating"]


def test_an_agenda_that_is_drawn_up_is_used_with_what_was_written_since(monkeypatch):
    agenda, book = (
        agenda_of(BOOK, AgendaOptions()),
        editing.set_fields("Weak", recommendation="Exit.")(BOOK),
    )
    assert agenda.standings["recommendation"]["Weak"] == "Cut the limit."
    monkeypatch.delattr("report.pack.agenda_of")
    pack = build_pack(book, ["Sound"], agenda=agenda)
    assert pack.agenda.standings["recommendation"]["Weak"] == "Exit."


def test_the_agenda_says_what_an_override_or_a_typed_debt_replaced():
    def said(*edits):
        book, record = BOOK, []
        for edit in edits:
            before, book = book, edit(book)
            record += changes_between(before, book, "Ada", "Edit")
        pack = build_pack(book, ["Sound"], changes=record)
        topics = {e.heading: e.items for e in agenda_items.topics(pack, pack.agenda.portfolio)}
        assert len(records(workbook_of(pack)["Overrides"])) == len(pack.judgements)
        return " ".join(topics["Overrides"] + topics.get("Debt set by the analyst", []))

    def override(name, pd):
        return editing.set_override(name, pd and Override(pd, "Why"))

    drafts = override("Weak", 0.6), override("Weak", 0.06), editing.set_fields("Sound", debt=150.0)
    assert said(after_a_meeting, *drafts).endswith(", was 4%. Why. Sound: 150, was 100.")
    assert ", was 60%. Why." in said(*drafts)
    assert "was" not in said(*drafts, after_a_meeting)
    tried = override("Unlisted", 0.1), override("Unlisted", None)
    assert said(after_a_meeting, *tried, override("Weak", None)) == "Weak: removed, was 4%."
    assert "Unlisted" not in said(*tried, after_a_meeting)


def test_the_samples_packs_go_with_the_sample():
    sample = Book((Issuer("A", simulated=True),), packs=(PastPack(MADE, MADE, "", {}),))
    assert editing.put_issuers([Issuer("B")])(sample).packs == ()
    own = Book((Issuer("A"),), packs=(PastPack(MADE, MADE, "", {"A": ReportedFigures("clear")}),))
    assert editing.put_issuers([Issuer("B")])(own).packs == own.packs


def test_the_record_says_who_set_a_figure_only_while_it_stands():
    before = replace(BOOK, overrides={})
    book = editing.set_fields("Sound", debt_adjustment=-20)(BOOK)
    when = datetime(2024, 2, 5, tzinfo=UTC)
    record = [each._replace(when=when) for each in changes_between(before, book, "Ada", "Edit")]
    record.insert(0, Change(when, "Bo", "Edit", "Sound", "debt_adjustment", "0", "-20"))

    def listed(book):
        return [
            (e.issuer, e.when, e.who) for e in judgements(agenda_of(book, AgendaOptions()), record)
        ]

    assert listed(book) == [("Weak", MADE, "Ada"), ("Sound", MADE, "Ada")]
    assert listed(editing.set_fields("Sound", debt_adjustment=-25)(book))[1] == ("Sound", None, "")

    renamed = editing.change_issuers({"Weak": lambda each: replace(each, name="Frail")})(book)
    record += changes_between(book, renamed, "Cy", "Rename")
    assert listed(renamed)[0] == ("Frail", None, "")


def test_a_subsidiary_with_its_own_figures_is_discussed_on_its_parents_page():
    parent = make_issuer("Parent", debt=100.0)
    loans = (
        Position("Parent", 100, "USD", limit=120),
        Position("Finance arm", 50, "USD", pd=0.2, lgd=0.5),
    )
    book = replace(
        BOOK,
        issuers=(parent,),
        holdings=Holdings(loans, "millions"),
        matches={"Finance arm": "Parent"},
    )
    page = pages_of(build_pack(book, [], proposed=True), "pdf")[3]
    assert "USD 150m is lent, on a limit of USD 120m. Of that, USD 50m is to Finance arm." in page
    assert "The loss on Finance arm uses an override, 20.00%" in page
