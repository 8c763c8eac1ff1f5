"""One meeting, from login to a replaced link, against a real OpenID Connect provider."""

import sys

import pytest
from oidc_provider_mock import run_server_in_thread
from playwright.sync_api import expect

from tests.browser.driving import Server, Visitor
from tests.pages.test_sharing import LOGIN

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # the provider's own


@pytest.fixture
def server(browser, tmp_path):
    with run_server_in_thread() as provider:
        path = tmp_path / "login.toml"
        path.write_text(LOGIN.replace(":1/", f":{provider.server_port}/"))
        command = [sys.executable, "-m", "jumpcredit.cli", "--no-browser", "--login", str(path)]
        with Server(tmp_path / "data", [*command, "--port"]) as server:
            yield server


def signed_in(browser, server, email, address=""):
    """`received` has all that came over the websocket."""
    visitor = Visitor(browser, server)
    page, visitor.received = visitor.page, bytearray()
    page.on("websocket", lambda socket: socket.on("framereceived", visitor.received.extend))
    page.goto(f"{server.url}/{address}")
    page.get_by_role("button", name="Sign in").click()
    assert b"Takeovers" not in visitor.received
    page.locator("input[name=sub]").fill(email)
    page.get_by_role("button", name="Authorize").click()
    expect(visitor.main.locator("h1")).to_be_visible()
    return visitor.settle()


@pytest.mark.long
def test_a_book_is_shared_with_those_who_are_allowed_until_its_link_is_replaced(browser, server):
    owner = signed_in(browser, server, "kim@bank.example", "issuers").click("Manage books", "tab")
    owner.type("This book's name", "Takeovers").click("Make a view-only link")
    view, edit = (link[-32:] for link in owner.main.locator("code").all_inner_texts())
    assert "kim@bank.example,Make a view-only" in owner.download("Record of changes").read_text()

    stranger = signed_in(browser, server, "other@bank.example", f"?book={edit}")
    expect(stranger.main).to_contain_text("not on the allowed list")
    assert b"Takeovers" not in stranger.received
    stranger.context.close()

    viewer = signed_in(browser, server, "member@risk.example", f"?book={view}")
    saved = viewer.figures
    assert viewer.type("Debt", 9000).figures != saved
    assert viewer.click("Back to the saved book").settle().figures == saved
    assert b"Takeovers" in viewer.received
    assert edit not in f"{viewer.received} {viewer.page.url} {viewer.context.cookies()}"

    owner.click("Replace").click("Replace the view-only link")
    expect(viewer.main).to_contain_text("has replaced this link")
    viewer.context.close()
    owner.context.close()

    at_home = signed_in(browser, server, "kim@bank.example")
    assert (edit in at_home.page.url, at_home.figures) == (True, saved)
    at_home.click("Takeovers").page.get_by_role("menuitem", name="Sign out").click()
    at_home.page.wait_for_url("**/end_session*")
    assert not any("streamlit_user" in each["name"] for each in at_home.context.cookies())
    at_home.context.close()
