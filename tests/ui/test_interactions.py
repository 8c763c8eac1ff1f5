"""What a browser sends when it is quick, slow or newly reconnected, played without a browser."""

import asyncio
from dataclasses import replace
from datetime import date

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx
from streamlit.testing.v1 import AppTest

from data import typed_numbers
from data.books import editing
from data.books.book import Book
from data.issuers.issuer import BalanceSheet
from tests.builders import make_issuer
from tests.pages.test_pages import ROOT, open_page
from ui.reconnection import RedrawFirst

BOOK = Book((make_issuer("One", debt=240.0), make_issuer("Two", 1, debt=780.0)))


def debts(store):
    return [issuer.debt for issuer in store.load().issuers]


def box(app, issuer="One"):
    return app.text_input(key=f"debt of {issuer}")


def send(app, texts):
    """A request in which the browser gives these texts, by widget id, whatever was last drawn."""
    states = WidgetStates()
    for widget_id, text in texts.items():
        states.widgets.add(id=widget_id, string_value=text)
    assert not app._run(states).exception


@pytest.mark.parametrize(
    "interrupt",
    [
        lambda requests: requests.request_rerun(RerunData()),
        lambda requests: requests.request_stop(),
    ],
    ids=["a second click", "a reload"],
)
def test_an_edit_is_saved_though_the_next_request_arrives_while_it_is_read(interrupt, monkeypatch):
    def interrupted(typed):
        monkeypatch.setattr(typed_numbers, "parsed", parsed)
        interrupt(get_script_run_ctx().script_requests)
        return parsed(typed)

    app, store = open_page("calibration", BOOK)
    parsed = typed_numbers.parsed
    monkeypatch.setattr(typed_numbers, "parsed", interrupted)
    box(app).set_value("111").run()
    assert debts(store) == [111, 780]


def test_a_box_that_has_left_the_page_does_not_undo_another_tabs_edit():
    app, store = open_page("calibration", BOOK)
    lagging = {box(app).id: "240", app.selectbox(key="issuer").id: "Two"}
    send(app, lagging)
    store.change(editing.set_fields("One", debt=111.0))
    app.run()
    send(app, lagging | {box(app, "Two").id: "444"})
    assert debts(store) == [111, 444]


@pytest.mark.parametrize("second_action", ["another box", "another page"])
def test_a_box_that_is_yet_to_be_redrawn_does_not_undo_another_tabs_edit(second_action):
    app, store = open_page("calibration", BOOK)
    lagging, rate = {box(app).id: "240"}, app.text_input(key="rate").id
    store.change(editing.set_fields("One", debt=111.0))
    send(app, lagging | {rate: "1"})
    if second_action == "another page":
        send(app.switch_page("../pages/stress.py"), lagging | {rate: "1"})
    else:
        send(app, lagging | {rate: "2"})
    assert (debts(store), box(app).value) == ([111, 780], "111")


def test_a_lagging_browser_does_not_turn_a_reported_debt_into_a_typed_one():
    issuer = make_issuer("One", debt=None)
    last = issuer.history.last_date.toordinal()
    sheets = [BalanceSheet(date.fromordinal(last - age), float(age)) for age in (300, 200, 100)]
    app, store = open_page("calibration", Book((replace(issuer, balance_sheets=tuple(sheets)),)))
    rate = app.text_input(key="rate").id
    # The browser is a redraw behind: it sends each reported debt after the next has been drawn.
    for step, (lag, on_screen) in enumerate([(150, "100"), (250, "100"), (250, "200")], start=1):
        store.change(editing.set_settings(reporting_lag_days=lag))
        send(app, {box(app).id: on_screen, rate: str(step)})
    assert (debts(store), box(app).value) == ([None], "300")


def test_a_figure_can_be_typed_again_straight_after_its_undo():
    app, store = open_page("issuers", BOOK)
    box(app).set_value("111").run()
    app.button(key="undo").click().run()
    assert debts(store) == [240, 780]
    box(app).set_value("111").run()
    assert debts(store) == [111, 780]


def restarted(store):
    app = AppTest.from_file(ROOT / "ui/main.py", default_timeout=60)
    app.query_params["book"] = store.token
    return app


@pytest.mark.parametrize(("on_screen", "is_told"), [("240", False), ("555", True)])
def test_a_figure_that_never_reached_the_server_is_named_on_reconnecting(on_screen, is_told):
    before, store = open_page("calibration", BOOK)
    app = restarted(store)
    send(app, {box(before).id: on_screen})
    # It may be an edit, or only older than another tab's, so it is not saved.
    assert debts(store) == [240, 780]
    assert ["“Debt”" in toast.value for toast in app.toast] == ([True] if is_told else [])


def test_an_edit_that_crosses_the_redraw_after_a_restart_is_put_back_in_its_box():
    before, store = open_page("calibration", BOOK)
    app = restarted(store)
    send(app, {box(before).id: "240"})
    send(app, {box(before).id: "111"})
    assert (debts(store), box(app).proto.set_value) == ([111, 780], True)


@pytest.mark.parametrize("is_reconnecting", [True, False])
def test_only_a_reconnecting_browser_waits_for_the_end_of_its_first_run(is_reconnecting):
    request = BackMsg()
    request.rerun_script.SetInParent()
    if is_reconnecting:
        request.rerun_script.widget_states.widgets.add(id="debt", string_value="240")

    async def from_browser():
        return {"type": "websocket.receive", "bytes": request.SerializeToString()}

    async def to_browser(message):
        pass

    async def server(scope, receive, send):
        await receive()
        second = asyncio.ensure_future(receive())
        for status in (ForwardMsg.FINISHED_EARLY_FOR_RERUN, ForwardMsg.FINISHED_SUCCESSFULLY):
            await asyncio.wait([second], timeout=0.05)
            assert second.done() != is_reconnecting
            reply = ForwardMsg(script_finished=status).SerializeToString()
            await send({"type": "websocket.send", "bytes": reply})
        await asyncio.wait_for(second, 10)

    asyncio.run(RedrawFirst(server)({"type": "websocket"}, from_browser, to_browser))
