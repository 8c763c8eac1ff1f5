"""The list of borrowers that goes to a terminal, and comes back with their tickers."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.portfolio.directory import Directory
from data.portfolio.names import normalised
from data.reading.formats.grid import Grid
from data.reading.formats.sheets import grids_of

BORROWER, TICKER, SAME_COMPANY = "Borrower", "Ticker of its share", "Same company"
YES, NO = "yes", "no"
_ANSWERS = {YES: True, "true": True, NO: False, "false": False, "": None}
_MOST_BYTES = 2_000_000  # a larger file is an export, and is slow to open twice


@dataclass(frozen=True)
class Entry:
    """A row of the list that has a ticker. `is_itself` is None where the analyst has not said."""

    borrower: str
    ticker: str
    is_itself: bool | None = None


@dataclass(frozen=True)
class Tied:
    """A book with the list's borrowers tied to issuers, and the entries that it could not use."""

    book: Book
    count: int
    without_issuer: list[Entry]
    not_held: list[Entry]


def read(content: bytes) -> list[Entry] | None:
    """Returns the rows that have a ticker, or None if the file is not such a list."""
    if len(content) > _MOST_BYTES:
        return None
    try:
        grids, _ = grids_of(content, None)
    except InputError:
        return None
    lists = [each for each in grids if each.height and {BORROWER, TICKER} <= set(each.row(0))]
    # A list beside an export is taken for the export's workbook, and read as that.
    if len(grids) != 1 or len(lists) != 1:
        return None
    return _entries(lists[0])


def _entries(grid: Grid) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for number in range(1, grid.height):
        cells = dict(zip(grid.row(0), grid.row(number), strict=False))
        # The download puts an apostrophe before a name that a spreadsheet would run.
        borrower, ticker = cells.get(BORROWER, "").removeprefix("'"), cells.get(TICKER, "")
        if not borrower or not ticker or ticker.startswith("#"):  # as in a terminal's #N/A
            continue
        answer = cells.get(SAME_COMPANY, "")
        if answer.casefold() not in _ANSWERS:
            cause = f"Row {number + 1} has “{answer}” under {SAME_COMPANY}."
            raise InputError(cause, "Write yes or no, or leave it blank.")
        # A workbook's numbers are marked with "e0", and some exchanges' tickers are numbers.
        entry = Entry(borrower, ticker.removesuffix("e0"), _ANSWERS[answer.casefold()])
        if entries.setdefault(borrower, entry) != entry:
            raise InputError(f"The list has two different rows for {borrower}.", "Delete one.")
    return list(entries.values())


def tied(book: Book, entries: Sequence[Entry]) -> Tied:
    """Ties each borrower to the issuer that has its ticker, and names an issuer after its own."""
    directory = Directory(book.own_issuers)
    held = {normalised(position.name) for position in book.holdings.counted}
    issuers, without_issuer, not_held = {}, [], []
    for entry in entries:
        if normalised(entry.borrower) not in held:
            not_held.append(entry)
        elif issuer := _with_ticker(directory, entry.ticker):
            issuers[entry] = issuer
        else:
            without_issuer.append(entry)

    borrowers = Counter(issuer.name for issuer in issuers.values())
    is_itself: dict[str, bool] = {}
    companies: dict[str, str] = {}
    for entry, issuer in issuers.items():
        answer = entry.is_itself
        # As with a ticker in the holdings, an unnamed issuer's only borrower is taken to be it.
        if answer is None and not issuer.company and borrowers[issuer.name] == 1:
            answer = True
        if answer is not None:
            is_itself[entry.borrower] = answer
        if answer:
            companies.setdefault(issuer.name, entry.borrower)
    book = editing.match({entry.borrower: issuer.name for entry, issuer in issuers.items()})(book)
    book = editing.set_same_company(is_itself)(book)
    named = (replace(i, company=i.company or companies.get(i.name, "")) for i in book.issuers)
    return Tied(replace(book, issuers=tuple(named)), len(issuers), without_issuer, not_held)


def _with_ticker(directory: Directory, ticker: str) -> Issuer | None:
    keys = {ticker} & directory.issuers.keys()
    keys = keys or {key for each in _spellings(ticker) for key in directory.with_ticker(each)}
    return directory.issuers[keys.pop()] if len(keys) == 1 else None


def _spellings(ticker: str) -> Iterable[str]:
    """The SEC's BRK-B is BRK/B or BRK.B at a terminal."""
    return (ticker.replace("-", mark) for mark in "-/.")
