"""Downloads borrowers' shares one at a time, each as an edit that can be saved at once."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from data import web, yahoo
from data.books import editing
from data.books.book import Book
from data.books.editing import Edit
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.sec import download as sec
from data.sec.notes import with_notes

from .companies import Share
from .proposals import Proposal

# Yahoo calls an exchange-traded note or a preferred share an equity, and only its name tells.
_TERMS_OF_A_NOTE = re.compile(r"\d ?%|\b(NTS?|PFD|ETNs?|Notes due)\b")

Save = Callable[[Edit, str], object]  # takes an edit, and what to call it in the record of changes


@dataclass
class Outcome:
    """The tickers that were saved, and the errors of the others by ticker."""

    saved: list[str] = field(default_factory=list)
    failures: dict[str, InputError] = field(default_factory=dict)


def download(
    proposals: Iterable[Proposal], contact: str, save: Save, progress: web.Progress | None = None
) -> Outcome:
    """Fetches each proposal's share in turn, and hands its edit to `save` before the next.

    It stops if a site limits us or is down. The borrowers that are left are proposed again.
    """
    by_ticker = defaultdict(list)
    for proposal in proposals:
        if proposal.share:
            by_ticker[proposal.share.ticker].append(proposal)
    outcome = Outcome()

    def fetch_and_save(ticker: str) -> None:
        save(fetch(by_ticker[ticker], contact), f"Find the shares of {ticker}")
        outcome.saved.append(ticker)

    outcome.failures = web.in_turn(list(by_ticker), fetch_and_save, progress)
    return outcome


def fetch(proposals: Sequence[Proposal], contact: str) -> Edit:
    """Downloads the one share that these proposals have, unless it is in the book.

    The edit adds its issuer and ties the borrowers to it. With no `contact` there are no filings.
    """
    share, in_book = proposals[0].share, proposals[0].in_book
    assert share
    if in_book:
        return tie(proposals, in_book)
    issuer = _from_yahoo(share)
    if contact and share.cik:
        issuer = _with_filings(issuer, contact)

    def edit(book: Book) -> Book:
        # Another tab may have fetched it meanwhile, and its user may have changed it.
        if all(each.name != issuer.name for each in book.own_issuers):
            book = editing.put_issuers([issuer])(book)
        return tie(proposals, issuer.name)(book)

    return edit


def tie(proposals: Sequence[Proposal], issuer: str) -> Edit:
    """Makes the borrowers the issuer itself or its subsidiaries, as each proposal says."""
    is_itself = {each.party.name: not each.is_subsidiary for each in proposals}
    match = editing.match(dict.fromkeys(is_itself, issuer))
    return lambda book: editing.set_same_company(is_itself)(match(book))


def _from_yahoo(share: Share) -> Issuer:
    outcome = yahoo.download([share.ticker])
    for error in outcome.failures.values():
        raise error
    (issuer,) = outcome.issuers
    is_not_equity = any(note.kind is Kind.NOT_A_SHARE for note in issuer.notes)
    if is_not_equity or _TERMS_OF_A_NOTE.search(issuer.company):
        raise InputError(
            f"On Yahoo this is {issuer.title}, which is not a company's common share.",
            "Give the ticker of the borrower's share, or of its parent's.",
        )
    return replace(issuer, identifiers=(("cik", share.cik),)) if share.cik else issuer


def _with_filings(issuer: Issuer, contact: str) -> Issuer:
    """Adds the filings. If the SEC limits us it raises, so that the next try fetches them."""
    outcome = sec.download([issuer], contact)
    error = outcome.failures.get(issuer.name)
    if isinstance(error, web.Blocked):
        raise error
    issuer = outcome.issuers[0] if outcome.issuers else issuer
    if issuer.default_point == "liabilities" and not issuer.sector:
        # The filings show a bank, and it is by its sector that a bank gets its caveat.
        issuer = replace(issuer, sector="Banks")
    if error is None:
        return issuer
    if isinstance(error, web.DownloadFailed):
        note = Notice(Kind.DOWNLOAD, error.notice.cause, "Add the filings later.")
    else:
        note = Notice(Kind.SOURCE_NOTE, error.notice.cause)
    return with_notes(issuer, [note])
