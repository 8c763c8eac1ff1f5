"""What every reply tells the browser, so that other sites and plain HTTP learn nothing."""

import re
from urllib.parse import quote, unquote, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PROTECTIONS = {
    "content-security-policy": "frame-ancestors 'self'",
    "x-frame-options": "SAMEORIGIN",
    "referrer-policy": "same-origin",  # the address holds the book's token
}
_WANTED = "jumpcredit_wanted"


class Headers:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                request, reply = HTTPConnection(scope), MutableHeaders(scope=message)
                for name, value in _PROTECTIONS.items():
                    reply.append(name, value)
                _keep_the_link_through_login(request, reply)
                if _is_https(request):
                    message["headers"] = [_secured(*header) for header in reply.raw]
            await send(message)

        await self._app(scope, receive, send_protected)


def _is_https(request: HTTPConnection) -> bool:
    forwarded = request.headers.get("x-forwarded-proto", "")
    return request.scope["scheme"] == "https" or forwarded.lower().startswith("https")


def _secured(name: bytes, value: bytes) -> tuple[bytes, bytes]:
    """Mark a cookie as Secure. Streamlit leaves the login's cookies without that flag."""
    lacks_it = name == b"set-cookie" and b"; secure" not in value.lower()
    if lacks_it:
        value += b"; Secure"
    return name, value


def _keep_the_link_through_login(request: HTTPConnection, reply: MutableHeaders) -> None:
    """Streamlit ends a login at the root, which would lose the book that a link named."""
    path, cookie = request.scope["path"], f"{_WANTED}={{}}; Path=/; HttpOnly; Max-Age={{}}"
    if path == "/auth/login":
        page = urlsplit(request.headers.get("referer", ""))
        reply.append("set-cookie", cookie.format(quote(f"{page.path}?{page.query}", ""), 3600))
    elif path == "/oauth2callback" and _WANTED in request.cookies:
        reply.append("set-cookie", cookie.format("", 0))
        if re.fullmatch(r"/\w*\?[!-~]*", wanted := unquote(request.cookies[_WANTED]), re.ASCII):
            reply["location"] = wanted
