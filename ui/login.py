"""The optional login. Streamlit speaks OpenID Connect, and we say who may come in."""

import os
import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import msgspec
import streamlit as st

from data.errors import InputError

FILE = "JUMPCREDIT_LOGIN"
# Microsoft Entra sends the second in place of the first. Okta usually sends neither.
_VERIFYING_CLAIMS = ("email_verified", "xms_edov")
_Address = Annotated[str, msgspec.Meta(pattern=r"^[^@\s*]*@[^@\s*]+$")]


class _Provider(msgspec.Struct):
    redirect_uri: Annotated[str, msgspec.Meta(pattern=r"^https?://.+/oauth2callback$")]
    cookie_secret: Annotated[str, msgspec.Meta(min_length=32)]  # whoever guesses it is anyone
    client_id: str
    client_secret: str
    server_metadata_url: str


class _Configuration(msgspec.Struct):
    allowed: Annotated[list[_Address], msgspec.Meta(min_length=1)]
    auth: _Provider


class Person(NamedTuple):
    """Someone who is signed in and allowed. `key` stays the same when their address changes."""

    key: str
    email: str


def configuration() -> dict[str, Any] | None:
    """The login file's content, or None if there is no login.

    It is read once, so that a file which goes missing does not open the server to everyone.
    """
    return _read(path) if (path := os.environ.get(FILE)) else None


@cache
def _read(path: str) -> dict[str, Any]:
    try:
        written = tomllib.loads(Path(path).read_text("utf-8-sig"))
        msgspec.convert(written, _Configuration)
    except (OSError, ValueError, msgspec.ValidationError) as error:
        raise InputError(
            f"The login file {path} cannot be used: {getattr(error, 'strerror', error)}.",
            "It needs `allowed` and `[auth]`, as in docs/serving.md.",
        ) from error
    return written


def person() -> Person | None:
    """The visitor, if they are signed in and on the allowed list."""
    login = configuration()
    if not login or not st.user.get("is_logged_in") or _why_refused(login["allowed"]):
        return None
    return Person(f"{st.user.get('iss')} {st.user.get('sub')}", str(st.user.get("email")))


def _why_refused(allowed: list[str]) -> str | None:
    """Why a visitor who has signed in may not enter, or None if they may."""
    email = st.user.get("email")
    if not email:
        return (
            "Your provider sent no email address, so this account cannot be checked against the "
            "list. Ask whoever runs this server to have the provider put the `email` claim in its "
            "ID token. Then sign out, and sign in again."
        )
    if any(_is_denied(st.user.get(claim)) for claim in _VERIFYING_CLAIMS):
        return (
            "Your provider says that this account's email address, or its domain, is not "
            "verified. Have it verified there and sign in again, or use another account."
        )
    if not _is_listed(str(email), allowed):
        return (
            "This account is not on the allowed list. Ask whoever runs this server, or use "
            "another account."
        )
    return None


def _is_denied(claim: object) -> bool:
    """Whether a claim was sent and is not a yes. Some providers send it as text or a digit."""
    return claim is not None and str(claim).lower() not in ("true", "1")


def _is_listed(email: str, allowed: list[str]) -> bool:
    # As bytes, since Unicode's lower case would turn some other letters into ours.
    entries = {entry.encode().lower() for entry in allowed}
    address = email.encode().lower()
    _, at_sign, domain = address.rpartition(b"@")
    return address in entries or at_sign + domain in entries


def is_shut_out() -> bool:
    return bool(configuration()) and not person()


def show_the_door() -> None:
    st.title("Sign in", anchor=False)
    login = configuration()
    if login and st.user.get("is_logged_in"):
        st.error(_why_refused(login["allowed"]))
        st.button("Sign out", on_click=st.logout)
    else:
        st.markdown("The books on this server are only for the people on its list.")
        st.button("Sign in", type="primary", on_click=st.login)
