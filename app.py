"""`streamlit run app.py` starts the dashboard."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import RedirectResponse
from starlette.routing import Route
from streamlit import net_util

from data.storage.data_folder import make_private
from data.web import is_offline
from ui import login
from ui.headers import Headers
from ui.reconnection import RedrawFirst
from ui.visitor import VisitorCookie
from ui.warm_up import WarmUp


def to_landing_page(request: Request) -> RedirectResponse:
    """Streamlit serves the first page at the root only, though every other has its name."""
    return RedirectResponse(f"./?{request.url.query}".rstrip("?"))


make_private()
if is_offline():
    # Streamlit looks these up when a page of another site tries to connect. It has no setting.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]

# With `pages/` beside a plain script, a deep link would run its page without the frame round it.
app = st.App(
    Path(__file__).parent / "ui" / "main.py",
    secrets={"auth": configured["auth"]} if (configured := login.configuration()) else None,
    routes=[Route("/term_structure", to_landing_page)],
    middleware=[Middleware(each) for each in (Headers, VisitorCookie, WarmUp, RedrawFirst)],
)
