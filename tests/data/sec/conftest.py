import pytest

from tests.data.yahoo.fake import Company, fake_yahoo


@pytest.fixture
def yahoo(tmp_path):
    with fake_yahoo(tmp_path) as fake:
        fake.companies["ACME"] = Company()
        yield fake
