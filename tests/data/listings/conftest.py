import pytest

from data.sec import download
from tests.data.sec.fake import fake_sec
from tests.data.yahoo.fake import fake_yahoo


@pytest.fixture
def yahoo(tmp_path):
    with fake_yahoo(tmp_path) as fake:
        yield fake


@pytest.fixture
def sec(monkeypatch):
    monkeypatch.setattr(download, "_PAUSE", 0)
    with fake_sec() as fake:
        yield fake
