"""What the lender's own positions say of the book's issuers. A subsidiary's say nothing of them."""

from collections import defaultdict

from data.books.book import Book
from data.portfolio.holdings import Position

from .facts import rating_of


def issuers_in_default(book: Book) -> set[str]:
    """Returns the book's names of the issuers that have a bond or loan of their own in default."""
    if not any(position.shows_default for position in book.holdings.positions):
        return set()
    names = set()
    for name, positions in _own_positions(book).items():
        if any(position.shows_default for position in positions):
            names.add(name)
    return names


def ratings_of_positions(book: Book) -> dict[str, str]:
    """Returns the rating that an issuer's own positions give it, for each issuer that has one."""
    if not any(position.rating for position in book.holdings.positions):
        return {}
    ratings = {name: rating_of(positions) for name, positions in _own_positions(book).items()}
    return {name: rating for name, rating in ratings.items() if rating}


def _own_positions(book: Book) -> dict[str, list[Position]]:
    positions = defaultdict[str, list[Position]](list)
    for party in book.parties:
        if party.issuer and not party.is_subsidiary:
            positions[party.issuer.name] += party.positions
    return positions
