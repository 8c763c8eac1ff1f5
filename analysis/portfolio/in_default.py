"""The issuers that the lender's own positions show to be in default."""

from data.books.book import Book
from data.portfolio.matching import Matcher


def issuers_in_default(book: Book) -> set[str]:
    """Returns the book's names of the issuers that have a bond or loan of their own in default.

    A subsidiary's default is not its parent's.
    """
    counted = [position for position in book.holdings.positions if position.is_counted]
    if not any(position.shows_default for position in counted):
        return set()
    names = set()
    for party in Matcher(book.issuers, book.matches).parties(counted):
        has_defaulted = any(position.shows_default for position in party.positions)
        if party.issuer and has_defaulted and not party.is_subsidiary:
            names.add(party.issuer.name)
    return names
