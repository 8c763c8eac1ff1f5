"""`jumpcredit` alone: the dashboard."""

import errno
import os
import socket
import sys
from argparse import Namespace
from pathlib import Path

from streamlit.web import cli as streamlit

from data.errors import InputError
from ui import login

_APP = Path(__file__).parents[1] / "app.py"
_LOOPBACK = ("127.0.0.1", "localhost")
_EVERY_ADDRESS = ("0.0.0.0", "::")
_PORTS_TO_TRY = 50


def run(options: Namespace) -> None:
    host, name = options.host, options.public_name or options.host
    if name in _EVERY_ADDRESS:
        raise InputError(
            f"--host {host} needs --public-name, the host name or address that users will type."
        )
    if options.login is not None:
        os.environ[login.FILE] = str(Path(options.login).resolve())
    has_login = bool(login.configuration())
    port = free_port(host, options.port)
    if port != options.port:
        print(f"Port {options.port} is in use, so the dashboard takes {port}.", file=sys.stderr)
    if host not in _LOOPBACK and not has_login:
        print(
            "warning: There is no login. Give --login, or use a proxy that has one.",
            file=sys.stderr,
        )

    flags = [f"--server.address={host}", f"--server.port={port}", f"--browser.serverAddress={name}"]
    flags += [f"--server.allowedHosts={each}" for each in dict.fromkeys((*_LOOPBACK, name))]
    if options.no_browser:
        flags.append("--server.headless=true")
    streamlit.main(["run", str(_APP), *flags], standalone_mode=False)


def free_port(host: str, first: int) -> int:
    for port in range(first, min(first + _PORTS_TO_TRY, 65_536)):
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            # This lets a restart take its old port. On Windows it would take a busy one.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
            try:
                probe.bind((host, port))
            except OSError as error:
                if error.errno in (errno.EADDRINUSE, errno.EACCES):
                    continue
                raise InputError(
                    f"Cannot listen on {host}: {error.strerror}.",
                    "Give an address of this machine.",
                ) from error
        return port
    raise InputError(f"No port from {first} on is free.", "Choose another with --port.")
