"""What the agencies and the lender's own positions say of the issuers of a book."""

from datetime import date

from analysis.portfolio.in_default import issuers_in_default, ratings_of_positions
from data.books.book import Book
from data.issuers.issuer import Issuer
from data.issuers.ratings import Rating, rating_on


class BookRatings:
    """The positions are matched to the issuers once, for all the dates that are asked about."""

    def __init__(self, book: Book) -> None:
        self._of_positions = ratings_of_positions(book)
        self._in_default = issuers_in_default(book)

    def on(self, day: date | None, issuer: Issuer) -> Rating:
        """The issuer's own rating, or where it has none, that of its positions."""
        own = rating_on(issuer, day)
        if own.is_given or issuer.name not in self._of_positions:
            return own
        return Rating(self._of_positions[issuer.name], "from the holdings")

    def is_in_default(self, day: date, issuer: Issuer) -> bool:
        """By its default date, by a rating of default, or by its positions."""
        if issuer.default_date and issuer.default_date <= day:
            return True
        return issuer.name in self._in_default or rating_on(issuer, day).is_default
