"""The dashboard's flags. The commands' flags need the engine, which it can start without."""

import argparse
from collections.abc import Sequence
from typing import NoReturn

from data.errors import InputError


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}.", f"See {self.prog} --help.")


def count(written: str) -> int:
    if not written.isdecimal() or int(written) < 1:
        raise argparse.ArgumentTypeError(f"{written!r} is not a whole number above zero")
    return int(written)


def add_dashboard_flags(parser: Parser) -> None:
    parser.add_argument("--port", type=count, default=8501, help="the first port to try (8501)")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (127.0.0.1)")
    parser.add_argument("--public-name", metavar="NAME", help="the host name that users type")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--login", metavar="FILE", help="require a login, as this file sets out")
    parser.add_argument("--offline", action="store_true", help="make no outside request")


def parse_dashboard(arguments: Sequence[str] | None) -> argparse.Namespace | None:
    """None if the arguments hold anything else, such as a command or --help."""
    parser = Parser("jumpcredit", add_help=False, allow_abbrev=False)
    add_dashboard_flags(parser)
    options, others = parser.parse_known_args(arguments, argparse.Namespace(command=None))
    return None if others else options
