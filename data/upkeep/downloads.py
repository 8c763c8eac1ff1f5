"""Downloads a book's prices, filings and rates again, and saves each as it arrives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Protocol

from data import web, yahoo
from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.importing import rate_downloads
from data.importing.rate_downloads import Publisher
from data.issuers.issuer import Issuer
from data.issuers.provenance import COMPANY, filed_sheets
from data.notices import Kind, Notice
from data.rates.curve import Curve, merged
from data.sec import download as sec
from data.yahoo.errors import UnknownTicker


class Keeper(Protocol):
    """What holds a book and saves changes to it, as the dashboard's store does."""

    @property
    def book(self) -> Book: ...

    def change(self, edit: editing.Edit, undo: str = "") -> None: ...


@dataclass
class Outcome:
    """What could not be downloaded, by its name, and what the analyst should know of the rest."""

    failures: dict[str, InputError] = field(default_factory=dict)
    remarks: list[Notice] = field(default_factory=list)


def bring_up_to_date(
    keeper: Keeper, contact: str, progress: web.Progress | None = None, tickers: Sequence[str] = ()
) -> Outcome:
    """Downloads again all that the book has downloaded, and adds any new `tickers`.

    `contact` is the address for the SEC, or "". What the analyst typed is kept. The issuers that
    have waited longest go first, so that a run after a rate limit goes on where the last stopped.
    """
    book, run = keeper.book, _Run(keeper, contact)
    held = {issuer.ticker for issuer in book.own_issuers}
    new = [ticker for ticker in tickers if ticker not in held]
    names = [each.name for each in sorted(book.issuers, key=_last_fetched) if each.ticker]
    filers = [each.name for each in book.issuers if contact and _has_only_filings(each)]
    for queue, fetch in ((new, run.add), (names, run.refresh), (filers, run.refresh_filings)):
        run.outcome.failures |= web.in_turn(queue, fetch, progress)
    for publisher, curve in _downloaded_curves(book):
        if progress:
            progress(0, 1, f"{publisher.name} rates")
        run.refresh_rates(publisher, curve)
    return run.outcome


def has_downloads(book: Book) -> bool:
    """Whether `bring_up_to_date` has anything to fetch."""
    has_issuers = any(each.ticker or _has_only_filings(each) for each in book.issuers)
    return has_issuers or bool(_downloaded_curves(book))


def follow_the_last_date(book: Book) -> Book:
    """An edit that drops a chosen as-of date, which would hide the new rows."""
    return editing.set_settings(as_of=None, book_end=None)(book)


@dataclass
class _Run:
    keeper: Keeper
    contact: str
    outcome: Outcome = field(default_factory=Outcome)
    _sec_outages: list[InputError] = field(default_factory=list)  # the latest, in a row

    def add(self, ticker: str) -> None:
        issuer = self._only_issuer(yahoo.download([ticker], self.keeper.book.own_issuers))
        if self.contact and sec.may_file(issuer):
            issuer = self._with_filings(issuer)
        self.keeper.change(editing.put_issuers([issuer]), f"Download {ticker}")

    def refresh(self, name: str) -> None:
        for held in self.keeper.book.named([name]):  # another tab may have removed it
            try:
                issuer = self._only_issuer(yahoo.refresh([held]))
            except UnknownTicker:
                if held.default_date:  # it is delisted, as expected
                    return
                raise
            if "cik" in dict(issuer.identifiers):
                issuer = self._with_filings(issuer)
            self._save(issuer)

    def refresh_filings(self, name: str) -> None:
        for held in self.keeper.book.named([name]):
            self._save(self._with_filings(held))

    def refresh_rates(self, publisher: Publisher, held: Curve) -> None:
        years = rate_downloads.years_wanted(publisher, held.last_date, date.today(), [held])
        # The earliest goes first, so that a failure leaves no hole behind the curve's end.
        curves, failure = rate_downloads.fetch_curves(publisher, years[::-1], lambda _: None)
        what = f"{publisher.name} rates"
        if failure:
            self.outcome.failures[what] = web.DownloadFailed(failure.cause, failure.remedy)
        try:
            self.keeper.change(_filling_in(curves), f"Update the {what}")
        except InputError as error:
            self.outcome.failures[what] = error

    def _save(self, issuer: Issuer) -> None:
        edit = editing.change_issuers({issuer.name: lambda _: issuer})
        self.keeper.change(edit, f"Update {issuer.name}")

    def _only_issuer(self, found: yahoo.Outcome) -> Issuer:
        """Returns the issuer of a download of one ticker, or raises its error."""
        for error in found.failures.values():
            raise error
        name = found.downloaded[0]
        self.outcome.remarks += [each.about(name) for each in found.remarks.get(name, ())]
        return next(each for each in found.issuers if each.name == name)

    def _with_filings(self, issuer: Issuer) -> Issuer:
        """Adds the latest filings. If they fail, that is recorded and the prices still count."""
        what = f"{issuer.name} filings"
        if not self.contact:
            cause = "The SEC asks every download for a contact address, and none is saved."
            self.outcome.failures[what] = InputError(cause, "Give one.", choice="contact")
            return issuer
        if web.gives_up(self._sec_outages):
            self.outcome.failures[what] = self._sec_outages[-1]
            return issuer
        found = sec.download([issuer], self.contact)
        error = found.failures.get(issuer.name)
        if isinstance(error, web.DownloadFailed):
            self._sec_outages.append(error)
            self.outcome.failures[what] = error
        else:
            self._sec_outages.clear()
            if error:  # the company files nothing, and another try would not help
                self.outcome.remarks.append(Notice(Kind.SOURCE_NOTE, str(error), subject=what))
        return found.issuers[0] if found.issuers else issuer


def _filling_in(curves: Sequence[Curve]) -> editing.Edit:
    """An edit that adds the rates that the book lacks, and so keeps any that were uploaded."""

    def edit(book: Book) -> Book:
        held = book.settings.rate_curves
        whole = merged((*curves, *held))
        if [each.figures_digest for each in whole] == [each.figures_digest for each in held]:
            return book
        return editing.set_settings(rate_curves=whole)(book)

    return edit


def _has_only_filings(issuer: Issuer) -> bool:
    """Whether its prices are from a file, and its debt from the SEC."""
    return not issuer.ticker and "cik" in dict(issuer.identifiers) and bool(filed_sheets(issuer))


def _last_fetched(issuer: Issuer) -> tuple[date, date]:
    """The day of its last download, and then that of its last price."""
    days = [each.dated for each in issuer.sources if each.figure == COMPANY and each.dated]
    return max(days, default=date.min), issuer.history.last_date if issuer.history else date.min


def _downloaded_curves(book: Book) -> list[tuple[Publisher, Curve]]:
    return [
        (publisher, curve)
        for publisher in rate_downloads.PUBLISHERS
        for curve in book.settings.rate_curves
        if publisher.source in curve.sources
    ]
