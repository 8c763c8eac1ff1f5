"""Filings from the SEC's site for many issuers. If one fails, the others go on."""

import gzip
import io
import re
import threading
import time
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import TypeVar

import msgspec

from data import web
from data.errors import InputError
from data.issuers.issuer import Issuer

from . import limits
from .attach import with_filed_default, with_filings
from .facts import read_filer

T = TypeVar("T")

TICKERS, API = "https://www.sec.gov/files/company_tickers.json", "https://data.sec.gov"
SECONDS = 30
_PAUSE = 0.15  # the SEC allows ten requests a second
_MOST_OLDER_PAGES = 3
_GZIP = b"\x1f\x8b"
_BANKRUPTCY = "1.03"
_BY_HAND = "upload the company's facts as a file"
_ADDRESS = re.compile(r"[\w.+'-]+@[\w-]+(\.[\w-]+)+", re.ASCII)
_one_at_a_time = threading.Lock()  # the limit is on the machine, whichever tab asks


@dataclass
class Outcome:
    """The issuers that got their filings, and the errors of a download by issuer name."""

    issuers: list[Issuer] = field(default_factory=list)
    failures: dict[str, InputError] = field(default_factory=dict)


class ListedTicker(msgspec.Struct):
    """A row of the SEC's list, which has one for each listed security of a company."""

    cik_str: int
    ticker: str
    title: str


class _Page(msgspec.Struct, rename="camel"):
    """A list of filings, which the SEC gives as columns of equal length."""

    accession_number: list[str]
    filing_date: list[date]
    report_date: list[str]
    form: list[str]
    items: list[str]


class _OlderPage(msgspec.Struct, rename="camel"):
    name: str
    filing_to: date


class _Pages(msgspec.Struct):
    recent: _Page
    files: list[_OlderPage] = []


class _Submissions(msgspec.Struct):
    filings: _Pages


def checked_contact(text: str) -> str:
    if not _ADDRESS.fullmatch(text.strip()):
        raise InputError(
            "The SEC asks every download for a contact address.",
            "Give an e-mail address, such as name@example.com.",
        )
    return text.strip()


def may_file(issuer: Issuer) -> bool:
    """Whether the SEC may know the issuer. A ticker with a suffix, as in BP.L, is not a US one."""
    return "cik" in dict(issuer.identifiers) or "." not in issuer.ticker


def download(
    issuers: Sequence[Issuer], contact: str, progress: web.Progress | None = None
) -> Outcome:
    """Fetches each issuer's filings. `contact` is the e-mail address that the SEC asks for."""
    contact = checked_contact(contact)
    outcome = Outcome()
    by_name = {each.name: each for each in issuers}
    companies = cache(_companies)  # fetched once, and only if some issuer has no CIK

    def fetch(name: str) -> None:
        issuer = by_name[name]
        cik = dict(issuer.identifiers).get("cik", "")
        if not cik.isdecimal():
            cik = _cik_of(issuer, companies(contact))
        facts = _get(f"{API}/api/xbrl/companyfacts/CIK{cik:0>10}.json", "figures", contact)
        outcome.issuers.append(with_filings(issuer, read_filer(facts)))
        # The figures stay if the list of filings fails.
        outcome.issuers[-1] = _with_bankruptcy(outcome.issuers[-1], cik, contact)

    outcome.failures = web.in_turn(list(by_name), fetch, progress)
    return outcome


def listed_tickers(contact: str) -> list[ListedTicker]:
    return list(_decoded(TICKERS, "list of tickers", contact, dict[str, ListedTicker]).values())


def _companies(contact: str) -> dict[str, ListedTicker]:
    return {each.ticker: each for each in listed_tickers(contact)}


def _cik_of(issuer: Issuer, companies: dict[str, ListedTicker]) -> str:
    """The SEC's number for the company, found by the issuer's ticker or else by its name."""
    company = companies.get(issuer.ticker or issuer.name.upper().replace(".", "-"))
    remedy = f"If it is delisted or has another ticker, {_BY_HAND}."
    if company is None:
        raise InputError("The SEC lists no company under this ticker.", remedy)
    # A name in a file may be a ticker of another country, or one that has changed hands.
    ours, theirs = _first_word(issuer.company), _first_word(company.title)
    if ours and ours != theirs and not issuer.ticker:
        raise InputError(
            f"At the SEC this ticker is {company.title}, not {issuer.company}.", remedy
        )
    return str(company.cik_str)


def _first_word(company: str) -> str:
    words = re.findall(r"\w+", company.casefold())
    return next((word for word in words if word != "the"), "")


def _with_bankruptcy(issuer: Issuer, cik: str, contact: str) -> Issuer:
    """Records the first 8-K of a bankruptcy since the history began, if there is one.

    Later ones only report its progress. One that the analyst has rejected is passed over.
    """
    start = issuer.history.first_date if issuer.history else date.min
    what = "list of filings, which would show a bankruptcy,"
    found = _decoded(f"{API}/submissions/CIK{cik:0>10}.json", what, contact, _Submissions).filings
    older = [each.name for each in found.files if each.filing_to >= start]
    pages = [found.recent]
    for name in older[:_MOST_OLDER_PAGES]:
        pages.append(_decoded(f"{API}/submissions/{name}", what, contact, _Page))
    events = [
        (day, accession) for page in pages for day, accession in _bankruptcies(page) if day >= start
    ]
    if issuer.not_a_default:
        events = [(day, accession) for day, accession in events if day > issuer.not_a_default]
    if not events:
        return issuer
    day, accession = min(events)
    return with_filed_default(issuer, day, accession)


def _bankruptcies(page: _Page) -> Iterator[tuple[date, str]]:
    """The day and the accession number of each 8-K that reports a bankruptcy."""
    columns = page.accession_number, page.filing_date, page.report_date, page.form, page.items
    for accession, filed, reported, form, items in zip(*columns, strict=False):
        if form == "8-K" and _BANKRUPTCY in items.split(","):
            yield _event_day(reported, filed), accession


def _event_day(reported: str, filed: date) -> date:
    """The day that an 8-K gives for its event, or the day of filing if that is blank or later."""
    try:
        return min(date.fromisoformat(reported), filed)
    except ValueError:
        return filed


def _decoded(url: str, what: str, contact: str, kind: type[T]) -> T:
    content = _get(url, what, contact)
    limits.check_json(content, f"The SEC's {what}")
    try:
        return msgspec.json.decode(content, type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise _unreadable(what) from error


def _get(url: str, what: str, contact: str) -> bytes:
    """The decompressed JSON at an address of the SEC. `what` names it in an error."""
    headers = {"User-Agent": f"Jumpcredit {contact}", "Accept-Encoding": "gzip"}
    with _one_at_a_time:
        time.sleep(_PAUSE)
    try:
        content = web.download(url, f"the SEC's {what}", _BY_HAND, SECONDS, headers)
        if content.startswith(_GZIP):
            # One byte past the limit is enough for the reply to be refused.
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise _unreadable(what) from error
    except web.DownloadFailed as error:
        status = getattr(error.__cause__, "code", None)
        if status in (403, 429):
            raise web.Blocked(
                f"The SEC refused to send its {what} ({status}). It does so if it doubts the "
                "contact address, or if this network has sent too many requests.",
                "Check the address, and wait ten minutes.",
            ) from error
        if status == 404:
            raise InputError(
                f"The SEC has no {what} for this company (404).",
                "Funds and some foreign companies file no tagged figures.",
            ) from error
        raise
    if not content.lstrip().startswith(b"{"):  # such as a proxy's page
        raise _unreadable(what)
    return content


def _unreadable(what: str) -> web.DownloadFailed:
    return web.DownloadFailed(f"The SEC's {what} could not be read.", "Try again later.")
