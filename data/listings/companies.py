"""The SEC's list of companies, each with the ticker of its common share."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from data.issuers.issuer import Issuer
from data.portfolio.directory import Directory
from data.portfolio.matching import Matcher, Party
from data.portfolio.names import Name
from data.sec.download import ListedTicker

# A fifth letter other than these marks a preferred share, a warrant, a unit or a note. A, B and K
# are classes, Q is a bankrupt's share, and F and Y are foreign shares that trade over the counter.
_COMMON_SHARE = re.compile(r"[A-Z]{1,4}(-[A-C])?|[A-Z]{4}[ABKQFY]")
_OVER_THE_COUNTER = re.compile(r"[A-Z]{4}[FY]")
# These filers have no listed share, and the list shows a note of theirs as if it were one.
_NOTES = {
    *("EAI", "ELC", "EMP", "ENJ", "ENO"),  # Entergy's utilities
    *("CTBB", "CTDD"),  # Qwest
    *("QVCC", "QVCD"),
    *("TVC", "TVE"),  # the Tennessee Valley Authority
    "GPJA",  # Georgia Power
    "NRUC",  # National Rural Utilities
}
_ISSUES_ONLY_NOTES = re.compile(
    r"(?i)^(barclays bank plc|credit suisse ag|ubs ag)$|\b(strats|corts|pplus|indexplus|abs corp)\b"
)
# The SEC ends some names with a place or a remark, as in "KEYCORP /NEW/". "A/S" is a legal form.
_REMARK = re.compile(r"(?i)( ?[/\\] ?([a-z]{2,3}|cayman( islands)?|delaware)| DE){0,3} ?[/\\]?$")


@dataclass(frozen=True)
class Share:
    """A company's listed share. `cik` is the SEC's number for the company, if it has one."""

    ticker: str
    company: str = ""
    cik: str = ""

    @property
    def is_over_the_counter(self) -> bool:
        """Whether it is a foreign share's thinly traded American line."""
        return _OVER_THE_COUNTER.fullmatch(self.ticker) is not None


class Companies:
    """Looks up the SEC's filers. One that lists no common share has a blank ticker."""

    def __init__(self, listed: Iterable[ListedTicker] = ()) -> None:
        rows_by_cik = defaultdict(list)
        for row in listed:
            rows_by_cik[str(row.cik_str)].append(row)
        self._by_cik = {cik: _share_of(rows) for cik, rows in rows_by_cik.items()}
        self._by_ticker = {
            row.ticker: self._by_cik[cik] for cik, rows in rows_by_cik.items() for row in rows
        }
        # As issuers named by their CIK, they are found by the rules that find the book's.
        filers = [Issuer(cik, company=share.company) for cik, share in self._by_cik.items()]
        self._directory = Directory(filers)
        self._matcher = Matcher([each for each in filers if self._by_cik[each.name].ticker], {})

    def with_cik(self, cik: str) -> Share | None:
        return self._by_cik.get(cik.lstrip("0"))

    def with_ticker(self, ticker: str) -> Share | None:
        """Returns the common share of the company that has this ticker among its own."""
        return self._by_ticker.get(ticker)

    def called(self, name: Name) -> list[Share]:
        return [self._by_cik[cik] for cik in sorted(self._directory.called(name))]

    def count_starting_with(self, word: str) -> int:
        return len(self._directory.starting_with(word))

    def likely_parent(self, party: Party) -> Share | None:
        """Returns the listed company with the likest name. It is often wrong."""
        likely = self._matcher.suggestion(party)
        return self._by_cik[likely.name] if likely else None


def _share_of(rows: Sequence[ListedTicker]) -> Share:
    """Returns a filer's common share. The SEC lists a filer's main security first."""
    first = rows[0]
    company = _REMARK.sub("", first.title).strip()
    if first.ticker in _NOTES or _ISSUES_ONLY_NOTES.search(company):
        return Share("", company, str(first.cik_str))
    # Where a warrant or a preferred share comes first, its ticker starts with the common share's.
    candidates = (row.ticker for row in rows if first.ticker.startswith(row.ticker))
    ticker = next(filter(_COMMON_SHARE.fullmatch, candidates), "")
    return Share(ticker, company, str(first.cik_str))
