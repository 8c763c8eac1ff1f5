import asyncio
import csv
import io

import httpx
import pytest
import streamlit as st
from pypdf import PdfReader
from starlette.responses import RedirectResponse

import cli
from data.books import editing
from data.storage.store import Store
from tests.data.storage.test_links import files
from tests.pages.test_pages import PAGES, open_page, words
from tests.pages.test_several_books import COOKIES, MINE, click, new_tab
from ui import login
from ui.headers import Headers
from ui.panels.sharing import record_csv
from ui.visitor import FIRST_BOOK, LIST

EDIT, GUEST = COOKIES[FIRST_BOOK], {FIRST_BOOK: "c" * 32, LIST: "d" * 32}
LOGIN = """allowed = ["Kim@bank.example", "@risk.example"]
[auth]
redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
cookie_secret = "made up for the tests, and long enough"
client_id = "jumpcredit"
client_secret = "made up"
server_metadata_url = "http://127.0.0.1:1/.well-known/openid-configuration"
"""


@pytest.fixture
def owner():
    store = Store(EDIT)
    store.change(lambda _: MINE, "Import")
    store.share()
    return store


def sent(app):
    return " ".join(str(getattr(each, "proto", "")) for each in (*app.main, *app.sidebar))


@pytest.mark.long
def test_a_viewer_opens_every_page_and_makes_the_pack_and_nothing_is_saved(owner):
    assert EDIT in sent(new_tab())
    before, app = files(), new_tab(GUEST, book=owner.tokens()["view"])
    for page in (*PAGES, "pack"):
        assert not app.switch_page(f"../pages/{page}.py").run().exception
        assert "View only" in words(app)
        assert EDIT not in sent(app) + str(app.query_params)

    def printed():
        pdf = click(app, "Make the pack").session_state["pack"][1]["pdf"]
        return [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]

    assert not any("Trial" in page for page in printed())
    app.text_input(key="pack title").set_value("Mine").run()
    assert all("Trial, not the saved book" in page for page in printed())
    assert files() == before


def test_a_viewer_of_a_damaged_book_is_shown_no_folder(owner):
    (owner.path / "book.json").write_text("{")
    app = new_tab(GUEST, book=owner.tokens()["view"])
    assert ("Tell the book's owner" in words(app), len(app.main.button)) == (True, 0)
    assert EDIT not in sent(app)


def test_the_owner_goes_on_under_the_new_edit_link_and_a_colleague_does_not(owner):
    app, colleague = new_tab(), new_tab(GUEST, book=EDIT)
    assert "Replace the" not in sent(colleague)
    new = click(app, "Replace the edit link").session_state["store"]
    assert (new.book, new.token in str(app.query_params)) == (MINE, True)
    assert "has replaced this link" in words(colleague.run())
    assert not any(secret in sent(colleague) for secret in ("Mine", new.token))


def test_text_in_the_record_stays_text_and_an_amount_a_number(owner):
    edit = editing.set_fields("Mine", debt_adjustment=-50.0, adjustment_note='=1+1,"x"\n')
    owner.change(edit, "@SUM(A1)")
    *_, amount, note = csv.DictReader(io.StringIO(record_csv(owner.changes())))
    assert (amount["Old value"], amount["New value"]) == ("0", "-50")
    assert (note["Action"], note["New value"]) == ("'@SUM(A1)", '\'=1+1,"x"\n')


@pytest.mark.parametrize(
    ("claims", "refusal"),
    [
        ({"email": "kim@Bank.example"}, None),
        ({"email": "any@risk.example", "email_verified": True}, None),
        ({"email": "any@risk.example", "xms_edov": True}, None),
        ({"email": "any@risk.example", "xms_edov": "1"}, None),
        ({"email": "kim@bank.example", "is_logged_in": False}, "only for the people on its list"),
        ({"email": "kim@bank.example", "email_verified": False}, "not verified"),
        ({"email": "kim@bank.example", "email_verified": "false"}, "not verified"),
        ({"email": "kim@bank.example", "xms_edov": False}, "not verified"),
        ({"email": "kim@bank.example", "xms_edov": "0", "email_verified": True}, "not verified"),
        ({"email": "\N{KELVIN SIGN}im@bank.example"}, "not on the allowed list"),
        ({"email": "other@bank.example"}, "not on the allowed list"),
        ({"email": "any@notrisk.example"}, "not on the allowed list"),
        ({"preferred_username": "kim@bank.example"}, "sent no email address"),
    ],
)
def test_only_the_allowed_get_a_page_and_others_are_told_why(
    claims, refusal, tmp_path, monkeypatch
):
    (path := tmp_path / "login.toml").write_text(LOGIN)
    monkeypatch.setenv(login.FILE, str(path))
    monkeypatch.setattr(st, "user", {"is_logged_in": True, "sub": "1"} | claims)
    app, _ = open_page("issuers", MINE)
    assert not app.exception
    is_let_in = refusal is None
    assert is_let_in or refusal in sent(app)
    assert ("Mine" in sent(app), "store" in app.session_state) == (is_let_in, is_let_in)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (None, "No such file"),
        (LOGIN.partition("\n")[2], "allowed"),
        (LOGIN.replace(", and long enough", ""), "cookie_secret"),
        (LOGIN.replace("@risk", "risk"), "allowed[1]"),
        ("allowed = [", "at end of document"),
    ],
)
def test_a_bad_login_file_starts_no_server(written, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(login.FILE, "")
    monkeypatch.setattr("cli.serve.streamlit.main", lambda *_, **__: pytest.fail("it started"))
    if written:
        (tmp_path / "login.toml").write_text(written)
    assert cli.main(["--login", str(tmp_path / "login.toml")]) == 2
    assert cause in capsys.readouterr().err


def reply_to(path, **headers):
    inner = RedirectResponse("/")
    inner.set_cookie("streamlits", "1")
    request = httpx.Request("GET", f"http://127.0.0.1{path}", headers=headers)
    return asyncio.run(httpx.ASGITransport(Headers(inner)).handle_async_request(request)).headers


def test_cookies_are_secure_behind_https_alone_and_no_other_site_may_frame_a_page():
    assert reply_to("/", **{"x-forwarded-proto": "https"})["set-cookie"].endswith("; Secure")
    assert "Secure" not in reply_to("/")["set-cookie"]
    assert reply_to("/")["content-security-policy"] == "frame-ancestors 'self'"


def test_a_login_never_ends_on_another_site():
    reply = reply_to("/oauth2callback", cookie="jumpcredit_wanted=//other.example/?book=1")
    assert reply["location"] == "/"
