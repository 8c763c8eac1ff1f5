import pytest

from data.yahoo import download
from tests.data.yahoo.fake import Company, fake_yahoo


@pytest.fixture(autouse=True)
def yahoo(tmp_path):
    with fake_yahoo(tmp_path) as fake:
        yield fake


@pytest.fixture
def issuer_of(yahoo):
    """Download one company that differs from the default in the given fields."""

    def fetch(ticker="ACME", **fields):
        yahoo.companies[ticker] = Company(**fields)
        outcome = download([ticker], fresh=True)
        assert outcome.failures == {}
        return outcome.issuers[0]

    return fetch
