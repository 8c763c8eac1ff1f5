"""The US Treasury's and the ECB's curves, fetched a year at a time."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from data.errors import InputError
from data.notices import Notice
from data.rates.curve import Curve
from data.reading import Overrides, read_file
from data.web import DownloadFailed, download

TIMEOUT_SECONDS = 45.0
_AT_ONCE = 4
_WHOLE_YEAR_DATES = 240
_ECB_TENORS = ("3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y")


class Publisher(NamedTuple):
    name: str
    currency: str
    series: str
    site: str
    first_year: int
    url: str

    @property
    def source(self) -> str:
        return f"{self.series} at {self.site}"


PUBLISHERS = (
    Publisher(
        "US Treasury",
        "USD",
        "US Treasury par yields",
        "home.treasury.gov",
        1990,
        "https://home.treasury.gov/resource-center/data-chart-center/interest-rates/"
        "daily-treasury-rates.csv/{year}/all"
        "?type=daily_treasury_yield_curve&field_tdr_date_value={year}&page&_format=csv",
    ),
    Publisher(
        "ECB",
        "EUR",
        "ECB spot rates",
        "data.ecb.europa.eu",
        2004,
        "https://data-api.ecb.europa.eu/service/data/YC/B.U2.EUR.4F.G_N_A.SV_C_YM."
        + "+".join(f"SR_{tenor}" for tenor in _ECB_TENORS)
        + "?format=csvdata&detail=dataonly&startPeriod={year}-01-01&endPeriod={year}-12-31",
    ),
)


def years_wanted(publisher: Publisher, first: date, last: date, held: Sequence[Curve]) -> list[int]:
    """Lists the years to download, the latest first, leaving out those already held whole."""
    # In the first days of January, the new year has no rates yet.
    latest = min(last, date.today() - timedelta(days=5)).year
    earliest = max(min(first.year, latest), publisher.first_year)
    years = range(latest, earliest - 1, -1)
    for curve in held:
        if publisher.source in curve.sources:
            own = (curve.origins == curve.sources.index(publisher.source)) & ~np.isnan(curve.values)
            days = curve.dates[own.any(axis=1)].tolist()
            return [year for year in years if not _is_whole([d for d in days if d.year == year])]
    return list(years)


def _is_whole(days: list[date]) -> bool:
    return len(days) >= _WHOLE_YEAR_DATES and (days[-1].month, days[-1].day) >= (12, 28)


def fetch_curves(
    publisher: Publisher, years: Sequence[int], progress: Callable[[float], object]
) -> tuple[list[Curve], Notice | None]:
    """Downloads a curve for each year. On a failure it returns those so far, and the reason."""
    curves: list[Curve] = []
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        for curve in pool.map(lambda year: _fetch_year(publisher, year), years):
            curves.append(curve)
            progress(len(curves) / len(years))
    except DownloadFailed as error:
        return curves, error.notice
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return curves, None


def _fetch_year(publisher: Publisher, year: int) -> Curve:
    what = f"the {publisher.name}'s curve for {year}"
    by_hand = f"download it from {publisher.site} and upload it here"
    content = download(publisher.url.format(year=year), what, by_hand, TIMEOUT_SECONDS)
    not_it = DownloadFailed(f"What arrived is not {what}.", f"Try again later, or {by_hand}.")
    try:
        file = read_file(what, content, Overrides(date_order="month-first"), "rates")
    except InputError as error:
        raise not_it from error
    curve = file.curves[0]
    if file.warnings or curve.currency != publisher.currency or curve.last_date.year != year:
        raise not_it
    return Curve(curve.currency, curve.dates, curve.tenors, curve.values, [publisher.source])
