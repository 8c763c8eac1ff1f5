"""A share for each borrower that has no issuer. Only an exact match counts unasked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from data import yahoo
from data.books.book import Book
from data.issuers.issuer import Issuer
from data.portfolio.codes import ISIN, TICKER
from data.portfolio.directory import Directory
from data.portfolio.matching import Matcher, Party
from data.portfolio.names import Name, normalised

from .companies import Companies, Share

# A bond with one of these at the start of its ISIN may well be an American company's.
_AMERICAN_OR_INTERNATIONAL = {"US", "XS"}


class Basis(Enum):
    """Why a share is proposed, in the words that the analyst reads."""

    NONE = "None found"
    CIK = "Same CIK"
    NAME = "Same name"
    NAMESAKE = "May be a namesake"
    OVER_THE_COUNTER = "Not its home listing"
    TICKER = "Ticker in the holdings"
    LIKELY = "Similar name"
    SEARCH = "Yahoo's search"
    TYPED = "Your choice"


@dataclass(frozen=True)
class Proposal:
    """The share that may be a borrower's own or, if it `is_subsidiary`, its parent's.

    `in_book` names the book's issuer that has the share, if one has. Nothing is then downloaded.
    """

    party: Party
    share: Share | None = None
    basis: Basis = Basis.NONE
    is_subsidiary: bool = False
    in_book: str = ""

    @property
    def is_exact(self) -> bool:
        """Whether it counts unasked. Any other is a suggestion."""
        return self.basis in (Basis.CIK, Basis.NAME)


def propose(book: Book, companies: Companies) -> list[Proposal]:
    """Returns a proposal for each borrower that needs a share, in the order of the holdings."""
    proposer = Proposer(book, companies)
    return [proposer.proposal(party) for party in unlisted(book)]


def unlisted(book: Book) -> list[Party]:
    """Returns the borrowers that have no issuer, unless the analyst has said that there is none."""
    if book.holdings.simulated:
        return []
    return [party for party in book.parties if not party.how]


def search(party: Party) -> Share | None:
    """Returns Yahoo's first share for the borrower's name. It may be anyone's."""
    words = normalised(party.name).words
    # A borrowing subsidiary is often its parent's name and a word or two, such as "Finance".
    for query in dict.fromkeys((" ".join(words), " ".join(words[:2]))):
        if matches := yahoo.search(query):
            return Share(matches[0].ticker, matches[0].company)
    return None


class Proposer:
    """Finds shares among a book's own issuers and the SEC's companies."""

    def __init__(self, book: Book, companies: Companies) -> None:
        self._companies = companies
        self._directory = Directory(book.own_issuers)
        self._matcher = Matcher(book.own_issuers, {})

    def proposal(self, party: Party) -> Proposal:
        """Returns the proposal with the surest basis."""
        companies = self._companies
        by_cik = _sole(companies.with_cik(cik) for cik in _identifiers(party, "cik"))
        if by_cik:
            return self._as_itself(party, by_cik, Basis.CIK)
        names = {normalised(position.name) for position in party.positions}
        if by_name := _sole(share for name in names for share in companies.called(name)):
            if _is_its_partnership(names, by_name):
                return replace(self.of_share(party, by_name, Basis.LIKELY), is_subsidiary=True)
            is_doubtful = _is_foreign(party) or all(map(self._is_vague, names))
            return self._as_itself(party, by_name, Basis.NAMESAKE if is_doubtful else Basis.NAME)
        if likely := self._matcher.suggestion(party):
            return self.of_issuer(party, likely, Basis.LIKELY)
        tickers = [*_identifiers(party, TICKER), party.name]
        if by_ticker := _sole(companies.with_ticker(_as_the_sec_writes(t)) for t in tickers):
            return self.of_share(party, by_ticker, Basis.TICKER)
        if parent := companies.likely_parent(party):
            return self.of_share(party, parent, Basis.LIKELY)
        return Proposal(party)

    def of_share(self, party: Party, share: Share, basis: Basis) -> Proposal:
        """Proposes a share that was found elsewhere. Under another name, it is a parent's."""
        if filer := self._companies.with_ticker(share.ticker):
            share = Share(share.ticker, filer.company, filer.cik)
        is_subsidiary = bool(share.company) and not _has_the_name(party, share.company)
        if party.name.upper() == share.ticker:
            is_subsidiary = False
        held = self._holder_of(share)
        return Proposal(party, share, basis, is_subsidiary, held.name if held else "")

    def of_issuer(self, party: Party, issuer: Issuer, basis: Basis) -> Proposal:
        """Proposes one of the book's issuers."""
        share = Share(issuer.ticker or issuer.name, issuer.title, _cik_of(issuer))
        return Proposal(party, share, basis, not _has_the_name(party, issuer.title), issuer.name)

    def _as_itself(self, party: Party, share: Share, basis: Basis) -> Proposal:
        held = self._holder_of(share)
        if held and not (held.ticker == share.ticker or _cik_of(held) == share.cik):
            basis = Basis.NAMESAKE  # a file's ticker may be another exchange's
        elif share.is_over_the_counter:
            basis = Basis.OVER_THE_COUNTER
        return replace(self.of_share(party, share, basis), is_subsidiary=False)

    def _holder_of(self, share: Share) -> Issuer | None:
        """Returns the book's issuer that has this share's ticker or its company's CIK."""
        issuers = self._directory.issuers
        keys = sorted(self._directory.with_ticker(share.ticker))
        if share.cik:
            keys += [key for key, issuer in issuers.items() if _cik_of(issuer) == share.cik]
        return issuers[keys[0]] if keys else None

    def _is_vague(self, name: Name) -> bool:
        """Whether a name is one bare word that starts several companies' names, as "Delta" does."""
        is_one_word = len(name.words) == 1 and not name.form
        return is_one_word and self._companies.count_starting_with(name.stem) > 1


def _sole(shares: Iterable[Share | None]) -> Share | None:
    """Returns the one company among these, if there is only one and it has a common share."""
    distinct = [share for share in set(shares) if share]
    return distinct[0] if len(distinct) == 1 and distinct[0].ticker else None


def _identifiers(party: Party, scheme: str) -> Sequence[str]:
    pairs = (pair for position in party.positions for pair in position.identifiers)
    return [value.strip() for its_scheme, value in pairs if its_scheme == scheme]


def _is_foreign(party: Party) -> bool:
    """Whether all its bonds are another country's, where a company may have the same name."""
    countries = {isin[:2].upper() for isin in _identifiers(party, ISIN)}
    return bool(countries) and not countries & _AMERICAN_OR_INTERNATIONAL


def _is_its_partnership(names: Iterable[Name], share: Share) -> bool:
    """Whether it is "Acme LP" beside a listed "Acme". A property trust borrows through one."""
    return not normalised(share.company).form and any(name.form in ("lp", "llc") for name in names)


def _has_the_name(party: Party, company: str) -> bool:
    return any(normalised(each.name).may_be(normalised(company)) for each in party.positions)


def _as_the_sec_writes(ticker: str) -> str:
    return ticker.removesuffix(" Equity").removesuffix(" US").replace("/", "-").replace(".", "-")


def _cik_of(issuer: Issuer) -> str:
    return dict(issuer.identifiers).get("cik", "").lstrip("0")
