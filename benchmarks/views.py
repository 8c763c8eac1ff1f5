"""Work behind the pages and the pack, with nothing cached."""

from collections.abc import Iterator

from analysis.pd_history import history_dates, pd_history
from analysis.scoring.scores import score
from analysis.stability import MATURITIES
from report import FORMATS, build_pack, write_pack

from .books import authors_book, simulated
from .timing import Result, seconds, within


def measure() -> Iterator[Result]:
    book = authors_book()
    taken = seconds(lambda: score(book.issuers, book.dated_settings, MATURITIES))
    yield within("21 issuers × 4 models × 15 maturities", taken, 4)

    long = simulated(1, rows=2800)
    dates = history_dates(long.issuers, long.dated_settings, 10)
    taken = seconds(lambda: pd_history(long.issuers, long.dated_settings, 1, dates))
    yield within(f"Ten years of monthly history, 4 models ({len(dates)} dates)", taken, 3)

    def all_formats() -> None:
        pack = build_pack(book, book.names)
        for kind in FORMATS:
            write_pack(pack, kind)

    yield within("Pack of 21 issuers, all three formats", seconds(all_formats), 15)
