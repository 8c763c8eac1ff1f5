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
    """`key` stays the same when their address changes."""

    key: str
    email: str


def configuration() -> dict[str, Any] | None:
    """None if there is no login. It is read once, so a file that goes missing lets nobody in."""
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
    if not (login and st.user.get("is_logged_in")):
        return None
    email = str(st.user.get("email") or "")
    # As bytes, since Unicode's lower case would turn some other letters into ours.
    allowed, address = {each.encode().lower() for each in login["allowed"]}, email.encode().lower()
    is_listed = not allowed.isdisjoint((address, b"".join(address.rpartition(b"@")[1:])))
    if not is_listed or str(st.user.get("email_verified")).lower() == "false":
        return None
    return Person(f"{st.user.get('iss')} {st.user.get('sub')}", email)


def is_shut_out() -> bool:
    return bool(configuration()) and not person()


def show_the_door() -> None:
    st.title("Sign in", anchor=False)
    if st.user.get("is_logged_in"):
        st.error(
            "This account is not on the allowed list, or its email address is not verified. Ask "
            "whoever runs this server, or use another account."
        )
        st.button("Sign out", on_click=st.logout)
    else:
        st.markdown("The books on this server are only for the people on its list.")
        st.button("Sign in", type="primary", on_click=st.login)
