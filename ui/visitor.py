"""Gives each browser a secret token, so that tomorrow it finds its own book and no other."""

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from data.storage.store import is_token, new_token

COOKIE = "jumpcredit_book"
_LIFETIME_SECONDS = 400 * 86_400  # the longest that browsers allow; every visit renews it


class VisitorCookie:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_page_visit(scope):
                known = HTTPConnection(scope).cookies.get(COOKIE)
                MutableHeaders(scope=message).append(
                    "set-cookie",
                    f"{COOKIE}={known if is_token(known) else new_token()}; Path=/; HttpOnly; "
                    f"SameSite=Lax; Max-Age={_LIFETIME_SECONDS}",
                )
            await send(message)

        await self._app(scope, receive, send_with_cookie)


def _is_page_visit(scope: Scope) -> bool:
    # A frame or a form on another site arrives without the cookie, and must not replace it.
    headers = HTTPConnection(scope).headers
    is_document = headers.get("sec-fetch-dest", "document") == "document"
    return scope["method"] == "GET" and is_document and "text/html" in headers.get("accept", "")
