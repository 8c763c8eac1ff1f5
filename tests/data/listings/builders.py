"""Made-up lists of companies, and books that hold only positions."""

from data.books.book import Book
from data.listings import Companies
from data.portfolio.holdings import Holdings, Position
from data.sec.download import ListedTicker


def companies(*filers):
    """Each filer is a title and its tickers, and has its place from 1 as its CIK."""
    return Companies(
        ListedTicker(cik, ticker, title)
        for cik, (title, tickers) in enumerate(filers, 1)
        for ticker in tickers.split()
    )


def lending_to(*names, issuers=(), **identifiers):
    positions = tuple(
        Position(name, 100 - place, "USD", identifiers=tuple(identifiers.items()))
        for place, name in enumerate(names)
    )
    return Book(tuple(issuers), holdings=Holdings(positions, "millions"))
