"""How much a book may hold. docs/inputs.md states the same figures."""

from .errors import InputError

MAX_FILE_BYTES = 250_000_000
MAX_UNPACKED_BYTES = 1_500_000_000
MAX_ISSUERS = 10_000
MAX_SHEETS = 2 * MAX_ISSUERS  # or tables of a web page
MAX_HISTORY_YEARS = 100
MAX_RATE_SERIES = 1_000  # in one file: room for a tenor a month out to 30 years, twice over


def check_issuer_count(count: int) -> None:
    if count > MAX_ISSUERS:
        raise InputError(
            f"There are {count:,} issuers, and a book holds at most {MAX_ISSUERS:,}.",
            "Split them into several books.",
        )
