"""Makes a book file or brings it up to date, from files and downloads."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from analysis.portfolio.borrowers import borrowers_of
from analysis.wording import formats
from analysis.wording.grouping import grouped
from data import listings, web
from data.books import editing
from data.books.book import Book, new_book
from data.errors import InputError
from data.importing.doubts import Answers, Doubt
from data.importing.extending import extend
from data.issuers.issuer import Issuer
from data.listings import terminal_list
from data.notices import Kind, Notice
from data.reading import Reading
from data.upkeep import downloads
from data.upkeep.book_on_disk import BookOnDisk

from .caller import Caller
from .files import read_files
from .inputs import Files, Stated
from .loading import stated_fields, with_portfolio
from .rates import with_rates
from .sources import content


@dataclass(frozen=True)
class Wanted:
    """What to download beyond a refresh, and the answers to doubts about the files' rows.

    With `find`, the borrowers that match a listed company exactly are downloaded. `contact` is the
    address for the SEC.
    """

    answers: Answers = field(default_factory=Answers)
    tickers: Sequence[str] = ()
    find: bool = False
    contact: str = ""


@dataclass(frozen=True)
class Updated:
    """The book before and after, and the errors of the downloads that failed, by name."""

    before: Book
    after: Book
    failures: dict[str, InputError]


class Unanswered(InputError):
    """New rows may not continue the book's, and nothing says what to do with them."""

    kind = Kind.CHOICE_NEEDED

    def __init__(self, doubts: Sequence[Doubt]) -> None:
        super().__init__(str(doubts[0]))
        self.doubts = doubts


def update(path: Path, files: Files, stated: Stated, wanted: Wanted, caller: Caller) -> Updated:
    """Saves the book once, at the end, and only if it has changed."""
    kept = BookOnDisk(path)
    if wanted.find and not wanted.contact and not web.is_offline():
        raise InputError(
            "Finding shares needs the SEC's list, and the SEC asks for a contact address.",
            f"Give yours once, with {caller.name('contact')}.",
        )
    lists = {each: terminal_list.read(content(each)) for each in files.histories}
    tables = [each for each in files.histories if lists[each] is None]
    files = replace(files, histories=tables if kept.is_new else [path, *tables])
    kept.book, readings, rate_readings = read_files(files, caller)
    before = new_book() if kept.is_new else kept.book
    if kept.book == Book():
        kept.book = before

    # Whatever the files can be refused for comes before the slow downloads.
    rates = list(zip((each.currency for each in files.rates), rate_readings, strict=True))
    kept.book, notices = _with_issuers(kept.book, readings, stated, wanted.answers)
    kept.book, on_rates = with_rates(kept.book, rates, False, caller)
    kept.book = with_portfolio(kept.book, readings, replace(stated, match=()), caller)
    if wanted.find and not kept.book.holdings.positions:
        raise InputError("There are no borrowers to find.", "Give holdings.", choice="exposures")

    outcome = downloads.Outcome()
    if web.is_offline():
        refusal = web.DownloadFailed("Jumpcredit is set to work offline, so nothing was fetched.")
        outcome.failures = dict.fromkeys(wanted.tickers, refusal)
    else:
        progress = _progress(caller, "Downloading")
        outcome = downloads.bring_up_to_date(kept, wanted.contact, progress, wanted.tickers)
    kept.book = with_portfolio(kept.book, [], stated, caller)
    for entries in filter(None, lists.values()):
        notices += _tie(kept, entries)
    if wanted.find:
        outcome.failures |= _find(kept, wanted.contact, caller)
    borrowers_of(kept.book)  # refuses a match that gives one borrower two limits
    kept.change(downloads.follow_the_last_date)

    summaries, in_full = grouped([*notices, *dict.fromkeys(on_rates), *outcome.remarks])
    warnings: list[Notice | str] = [*in_full, *summaries]
    for warning in warnings:
        caller.warn(warning)
    if kept.book != before:
        kept.save()
    elif kept.is_new and not outcome.failures:
        raise InputError(f"There is nothing to put in {path}.", "Give histories or tickers.")
    return Updated(before, kept.book, outcome.failures)


def _with_issuers(
    book: Book, readings: list[Reading], stated: Stated, answers: Answers
) -> tuple[Book, list[Notice]]:
    """What is `stated` of issuers goes only to those in the files, since the book is saved."""
    figures = stated_fields(stated, Issuer)
    found = extend(book.own_issuers, readings, answers, lambda i: editing.edited(i, **figures))
    if found.unanswered:
        raise Unanswered(found.unanswered)
    if found.merged.added or found.merged.updated:
        book = editing.bring_in(lambda _: found.merged.issuers)(book)
    notices = [warning for reading in readings for warning in reading.warnings]
    notices += found.merged.warnings
    for doubt in found.doubts:
        cause = f"{doubt.cause} The answer was: {answers.to(doubt)}."
        notices.append(Notice(Kind.DISAGREEMENT, cause, subject=doubt.subject))
    return book, notices


def _tie(kept: BookOnDisk, entries: Sequence[terminal_list.Entry]) -> list[Notice]:
    tied = terminal_list.tied(kept.book, entries)
    kept.book = tied.book
    unused = [each.borrower for each in (*tied.without_issuer, *tied.not_held)]
    if not unused:
        return []
    cause = f"The list's rows for {formats.listing(unused)} match no issuer or no position."
    return [Notice(Kind.LEFT_OUT, cause)]


def _find(kept: BookOnDisk, contact: str, caller: Caller) -> dict[str, InputError]:
    """Downloads the borrowers that match a listed company exactly, and returns the failures."""
    if not listings.proposals.unlisted(kept.book):
        return {}
    try:
        proposals = listings.propose(kept.book, listings.companies(contact))
    except InputError as error:
        return {"The SEC's list of companies": error}
    exact = [each for each in proposals if each.is_exact]
    if others := len(proposals) - len(exact):
        caller.say(f"No exact match for {formats.count(others, 'borrower')}: see Portfolio.")
    return listings.download(exact, contact, kept.change, _progress(caller, "Finding")).failures


def _progress(caller: Caller, label: str) -> web.Progress:
    report = caller.progress(label)

    def progress(done: int, total: int, _next: str) -> None:
        report(done / total)

    return progress
