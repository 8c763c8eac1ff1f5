"""The SEC's JSON is refused if it is too large or too deeply nested, however it arrives."""

import gzip
import json

import pytest

from data.errors import InputError
from data.reading import read_file
from data.sec import download as sec_download
from data.sec import limits
from tests.builders import make_issuer
from tests.data.sec.fake import fake_sec
from tests.data.sec.filings import company_facts, filing

FILINGS = [filing("2023-09-30")]
PATHS = ["/tickers", "/api/xbrl/companyfacts/CIK0000000001.json", "/submissions/CIK0000000001.json"]
TOO_MUCH = {
    "over the limit of 1 MB": gzip.compress(b'{"a": "' + b" " * 1_000_000 + b'"}'),
    "nested over 20 levels": b'{"a":' + b"[" * 100_000 + b"]" * 100_000 + b"}",
    "nested over 20 levels deep": gzip.compress(b'{"a":' * 100_000),
}


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)


@pytest.mark.parametrize("words", TOO_MUCH)
@pytest.mark.parametrize("path", PATHS)
def test_a_reply_is_refused(monkeypatch, path, words):
    monkeypatch.setattr(sec_download, "_PAUSE", 0)
    with fake_sec() as sec:
        sec.add("A", FILINGS)
        sec.replies[path] = TOO_MUCH[words]
        outcome = sec_download.download([make_issuer("A", unit="millions")], "me@example.com")
    assert words in str(outcome.failures["A"])


@pytest.mark.parametrize("words", TOO_MUCH)
def test_an_upload_is_refused(words):
    with pytest.raises(InputError, match=words):
        read_file("acme.json", TOO_MUCH[words])


def test_twenty_levels_are_allowed_and_no_more():
    limits.check_json(b"[" * 20 + b"]" * 20, "It")
    with pytest.raises(InputError, match="nested"):
        limits.check_json(b"[[]," * 20 + b"1" + b"]" * 20, "It")


@pytest.mark.parametrize("name", ["[" * 50, '"' + "{" * 50, "Acme\\"])
def test_brackets_in_text_are_no_nesting(name):
    facts = {"first": name, "second": "[" * 50} | json.loads(company_facts(*FILINGS))
    assert read_file("acme.json", json.dumps(facts).encode()).details[0].filer.cik == "42"
