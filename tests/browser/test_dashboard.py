"""An analyst's journeys, in a real browser against a real server."""

import sys
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from analysis.scoring.scores import score
from analysis.wording import formats
from data.settings import Settings
from data.storage.book_file import read_book
from tests.browser.driving import Server, Visitor
from tests.builders import history_csv, make_issuer, random_walk
from ui.navigation import GROUPS

DEBT = 210  # pixels from the left of the Issuers table
# A guest's tab checks its link every five seconds, and sends its widgets' values when it does.
# This makes that happen straight after the choice of an issuer, with the last one's debt in it.
TIMER_AT_THE_WORST_MOMENT = """{
    const setTimer = window.setInterval, send = WebSocket.prototype.send;
    let checkTheLink = null, hasChosen = false;
    window.setInterval = (action, delay) => {
        if (delay === 5000) checkTheLink = action;
        return setTimer(action, delay);
    };
    WebSocket.prototype.send = function (bytes) {
        send.call(this, bytes);
        if (!hasChosen && new TextDecoder().decode(bytes).includes("Laputa Airways")) {
            hasChosen = true;
            checkTheLink();
        }
    };
}"""


def pds(issuer, horizon=1):
    return [formats.percent(each) for each in score([issuer], Settings(), [horizon])["pd"]]


def import_issuers(visitor, folder, *issuers):
    path = folder / "market caps.csv"
    path.write_text(history_csv(*issuers), encoding="utf-8")
    visitor.open("issuers").upload(path)


@pytest.mark.long
def test_the_papers_numbers_are_read_off_the_screen(visitor, shared):
    visitor.open("issuers").upload(shared / "data/paper/Data issuers.xlsx")
    visitor.go_to("Term structure").choose("Issuer", "GET FP")
    assert visitor.figures[:3] == ["0.032%", "1.50%", "1.38%"]
    visitor.type("Due in (years)", 5)
    assert visitor.figures[:3] == ["12.11%", "11.43%", "11.26%"]
    visitor.go_to("Method").click("Against the paper", "tab")
    expect(visitor.main).to_contain_text("190 of 194 printed PDs agree")


@pytest.mark.long
def test_upload_change_the_debt_and_visit_every_page(visitor, tmp_path):
    hostile = (
        "![x](http://127.0.0.1:9/x.png) <img src=//127.0.0.1:9/y> www.a.test :smile: $x$ **b**"
    )
    issuer = make_issuer(hostile, rows=600, debt=1500)
    requested = []
    visitor.page.on("request", lambda request: requested.append(request.url))

    import_issuers(visitor, tmp_path, issuer, make_issuer("Other", 1, rows=600))
    visitor.go_to("Term structure")
    expect(visitor.main).to_contain_text("No debt is given")
    assert visitor.type("Debt", 1500).figures == pds(issuer)
    assert visitor.main.locator("h1").inner_text().replace("\u2060", "").endswith(hostile)
    assert visitor.type("Debt", 6000).figures == pds(replace(issuer, debt=6000)) != pds(issuer)

    for title in (title for pages in GROUPS.values() for title in pages.values()):
        debt = visitor.go_to(title).sidebar.get_by_role("textbox", name="Debt")
        if title in ("Compare", "Watchlist", "Portfolio", "Committee pack", "Backtest", "Method"):
            expect(debt).to_have_count(0)
        else:
            expect(debt).to_have_value("6,000")
        assert not visitor.main.locator("img, a[href*='a.test']").count()
    ours = (visitor.server.url, "data:", "blob:")
    assert [url for url in requested if not url.startswith(ours)] == []


@pytest.mark.long
def test_a_deep_link_on_a_fresh_server_and_a_restart_lose_nothing(browser, tmp_path):
    plain = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    server = Server(tmp_path, [*plain, "--server.port"])
    with server:
        owner = Visitor(browser, server).open("stability?issuer=Laputa Airways")
        expect(owner.main.locator("h1")).to_have_text("Stability: Laputa Airways")
        owner.go_to("Term structure").type("Debt", 4321).click("Real-world", "radio")
        figures, link = owner.figures, owner.page.url.removeprefix(f"{server.url}/")
        owner.page.goto("about:blank")
    with server:
        assert owner.open().figures == figures
        stranger = Visitor(browser, server).open("term_structure")
        expect(stranger.main.locator("h1")).to_have_text("Term structure: Camelot Rail")
        assert stranger.open(link).figures == figures
        expect(stranger.open().main.locator("h1")).to_have_text("Term structure: Camelot Rail")


@pytest.mark.long
def test_a_repair_a_table_edit_and_a_removal_can_be_undone(visitor, tmp_path):
    clean, raw = make_issuer(), random_walk()
    raw[:200] *= 4
    import_issuers(visitor, tmp_path, make_issuer(values=raw), make_issuer("Other", 1))
    visitor.edit_cell(row=0, x=DEBT, value="1,500").go_to("Term structure")
    expect(visitor.main).to_contain_text("4-for-1 split")
    unrepaired = visitor.figures
    assert visitor.click("Repair").figures == pds(clean) != unrepaired
    assert visitor.click("Undo repair").figures == unrepaired

    visitor.go_to("Issuers").click("Manage books", "tab").click("Empty the book")
    expect(visitor.main).to_contain_text("0 issuers")
    visitor.open("issuers").click("Undo: Empty the book").click("Manage books", "tab")
    book = read_book(visitor.download("Download the book").read_bytes())
    assert [(each.name, each.debt) for each in book.issuers] == [("Acme", 1500), ("Other", None)]


@pytest.mark.long
def test_from_the_ranking_to_a_downloaded_pack(visitor):
    visitor.open("compare").click_cell(row=2, x=100)
    expect(visitor.main.locator("h1")).to_have_text("Term structure: Laputa Airways")
    on_screen = visitor.settle().type("Due in (years)", 1).figures

    visitor.go_to("Compare").click("Term structures", "tab")
    visitor.click("Take to the pack").click("Make the pack")
    pages = [page.extract_text() for page in PdfReader(visitor.download("PDF")).pages]
    assert all("simulated" in page.lower() for page in pages)
    own_page = next(page for page in pages if page.startswith("Laputa Airways"))
    assert [figure for figure in on_screen if figure in own_page] == on_screen


@pytest.mark.long
def test_a_renamed_issuer_stays_open_and_its_balance_sheets_save_at_once(visitor):
    visitor.open("issuers?issuer=Atlantis Water").edit_cell(row=2, x=80, value="Lemuria Water")
    visitor.type("Debt", 5000).click("Debt", "tab").edit_cell(row=0, x=200, value="22,222")
    expect(visitor.main).to_contain_text("Lemuria Water (simulated) defaults at USD 5,000m")
    visitor.click("Use the balance sheets").open()
    expect(visitor.main).to_contain_text("Debt is USD 22,222m")


@pytest.mark.long
def test_the_table_takes_back_the_figure_that_a_repair_had_scaled(visitor, tmp_path):
    import_issuers(visitor, tmp_path, make_issuer(), make_issuer("Other", 1))
    visitor.go_to("Term structure").type("Debt", 2).click("Repair")
    expect(visitor.main).to_contain_text("Debt is 2,000 and")
    visitor.go_to("Issuers").edit_cell(row=0, x=DEBT, value="2").go_to("Term structure")
    expect(visitor.main).to_contain_text("Debt is 2 and")


def test_two_tabs_keep_each_others_edits_and_their_own_issuers(browser, visitor):
    visitor.open("issuers").choose("Issuer", "Atlantis Water")
    other = Visitor(browser, visitor.server)
    other.page.add_init_script(TIMER_AT_THE_WORST_MOMENT)
    other.open(visitor.page.url.rpartition("/")[2]).choose("Issuer", "Laputa Airways")
    visitor.type("Debt", 111)
    other.edit_cell(row=0, x=DEBT, value="222")
    visitor.page.reload()
    expect(visitor.sidebar.get_by_role("textbox", name="Debt")).to_have_value("111")

    visitor.settle().edit_cell(row=8, x=DEBT, value="333")
    other.type("Debt", 444)
    expect(other.main).to_contain_text("has just changed the debt of Laputa Airways")
    book = read_book(other.click("Manage books", "tab").download("Download the book").read_bytes())
    assert [each.debt for each in book.issuers if each.debt] == [222, 111, 333]
    assert book.view["issuer"] == "Laputa Airways"
    other.context.close()


@pytest.mark.long
def test_what_was_typed_stays_behind_and_the_list_outlasts_the_tab(visitor):
    visitor.open("issuers").type("Debt", 9000)
    pasted = visitor.page.get_by_label("Or paste cells")
    pasted.fill("half typed")
    visitor.click("My book").click("New book", "menuitem")
    expect(visitor.main).to_contain_text("0 issuers")
    expect(pasted).to_have_value("")
    visitor.open().click("Untitled book").click("My book", "menuitem")
    expect(visitor.main).to_contain_text("Debt is USD 9,000m")


def test_the_first_edit_after_a_restart_is_kept(browser, tmp_path):
    server = Server(tmp_path)
    with server:
        visitor = Visitor(browser, server).open("term_structure").type("Debt", 4321)
        figures = visitor.figures
    debt = visitor.sidebar.get_by_role("textbox", name="Debt")
    expect(debt).to_be_disabled()
    with server:
        visitor.type("Debt", 9876)  # as soon as the tab has reconnected
        expect(debt).to_have_value("9,876")
        assert visitor.figures != figures
        expect(visitor.page.get_by_test_id("stToast")).to_have_count(0)
        expect(visitor.open().sidebar.get_by_role("textbox", name="Debt")).to_have_value("9,876")
    visitor.context.close()
