import pytest

from data.books.book import Book
from data.scenario import Scenario
from data.settings import Settings
from report import build_pack
from tests.builders import make_issuer


@pytest.fixture(scope="session")
def book():
    issuers = (
        make_issuer(
            "Acme", 1, rows=330, maturity=2.5, currency="EUR", unit="millions", rating="BB"
        ),
        make_issuer("Borealis", 2, rows=330, debt=4000.0, comment="Hold the limit."),
    )
    return Book(issuers, Settings(models=("merton", "neggamma"), rate=0.02))


@pytest.fixture(scope="session")
def pack(book):
    scenario = Scenario("Recession", equity_shock=-0.3)
    return build_pack(book, book.names, horizon=2, more_horizons=[12.5], scenario=scenario)
