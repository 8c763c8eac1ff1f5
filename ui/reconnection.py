"""Lets a tab carry on after the server has restarted, or has forgotten the tab while it slept.

The server knows what a widget does only once it has drawn that widget for the tab. So a tab that
reconnects is drawn again at once, and whatever its user does meanwhile waits for that.
"""

import asyncio
from contextlib import suppress
from datetime import timedelta

import streamlit as st
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

_LONGEST_WAIT_SECONDS = 30
RUNS = "runs of this tab"


def begin_run() -> None:
    """Count the run, and make the browser ask for another if it has to reconnect."""
    st.session_state[RUNS] = st.session_state.get(RUNS, 0) + 1
    _idle_timer()


def is_first_run() -> bool:
    """Whether the server is drawing this tab for the first time, as it does after a restart."""
    return st.session_state.get(RUNS) == 1


@st.fragment(run_every=timedelta(days=7))
def _idle_timer() -> None:
    """A browser that reconnects asks for a run only if its page has a timer, so this is one."""


class RedrawFirst:
    """Middleware that holds a reconnected browser's requests until its first run has ended."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            connection = _Connection(receive, send)
            await self._app(scope, connection.receive, connection.send)
        else:
            await self._app(scope, receive, send)


class _Connection:
    def __init__(self, receive: Receive, send: Send) -> None:
        self._receive, self._send = receive, send
        self._has_asked_for_a_run = False
        self._redraw: asyncio.Event | None = None

    async def receive(self) -> Message:
        if self._redraw:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._redraw.wait(), _LONGEST_WAIT_SECONDS)
            self._redraw = None
        message = await self._receive()
        if not self._has_asked_for_a_run and message.get("bytes"):
            request = BackMsg.FromString(message["bytes"])
            self._has_asked_for_a_run = request.HasField("rerun_script")
            if request.rerun_script.widget_states.widgets:  # a new tab has no widgets yet
                self._redraw = asyncio.Event()
        return message

    async def send(self, message: Message) -> None:
        if self._redraw and _ends_a_run(message):
            self._redraw.set()
        await self._send(message)


def _ends_a_run(message: Message) -> bool:
    reply = ForwardMsg.FromString(message.get("bytes") or b"")
    if not reply.HasField("script_finished"):
        return False
    return reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
