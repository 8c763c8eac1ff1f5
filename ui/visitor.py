"""Gives each browser its secrets, so that tomorrow it finds its own books and no others."""

from collections.abc import Mapping

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from data.storage.tokens import is_token, new_token

# The first book's token is in that book's link, so the list needs a secret of its own.
FIRST_BOOK, LIST = "jumpcredit_book", "jumpcredit_list"
_LIFETIME_SECONDS = 400 * 86_400  # the longest that browsers allow; every visit renews it


class VisitorCookie:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start" and _is_page_visit(scope):
                for name in (FIRST_BOOK, LIST):
                    MutableHeaders(scope=message).append(
                        "set-cookie",
                        f"{name}={secret(HTTPConnection(scope).cookies, name)}; Path=/; HttpOnly; "
                        f"SameSite=Lax; Max-Age={_LIFETIME_SECONDS}",
                    )
            await send(message)

        await self._app(scope, receive, send_with_cookie)


def secret(cookies: Mapping[str, str], name: str) -> str:
    known = cookies.get(name)
    return str(known) if is_token(known) else new_token()


def _is_page_visit(scope: Scope) -> bool:
    # A frame or a form on another site arrives without the cookie, and must not replace it.
    headers = HTTPConnection(scope).headers
    is_document = headers.get("sec-fetch-dest", "document") == "document"
    return scope["method"] == "GET" and is_document and "text/html" in headers.get("accept", "")
