import hashlib

import pytest

from data.errors import InputError
from data.importing import paper_workbook
from tests.web_server import serving

CONTENT = b"a workbook" * 20_000


def test_only_the_right_file_is_taken(monkeypatch):
    monkeypatch.setattr(paper_workbook, "SHA256", hashlib.sha256(CONTENT).hexdigest())
    with serving(lambda request: CONTENT if request.path == "/right" else b"a login page") as url:
        monkeypatch.setattr(paper_workbook, "URL", f"{url}/right")
        assert paper_workbook.fetch_workbook() == CONTENT
        monkeypatch.setattr(paper_workbook, "URL", f"{url}/other")
        with pytest.raises(InputError, match="checksum"):
            paper_workbook.fetch_workbook()


def test_the_pinned_checksum_is_the_workbooks(shared):
    content = (shared / "data/paper" / paper_workbook.NAME).read_bytes()
    assert hashlib.sha256(content).hexdigest() == paper_workbook.SHA256
