import math
from datetime import date

import pytest

from data.importing.rate_downloads import PUBLISHERS, fetch_curves, years_wanted
from data.rates.curve import merged
from tests.web_server import serving

TREASURY, ECB = PUBLISHERS


def fetch(publisher, years, answer):
    with serving(answer) as address:
        path = publisher.url.split("/", 3)[3]
        return fetch_curves(publisher._replace(url=f"{address}/{path}"), years, lambda _: None)


def treasury(shared):
    def answer(request):
        path = shared / f"data/rates/treasury_par_yield_{request.path.split('/')[-2]}.csv"
        return path.read_bytes() if path.exists() else 503

    return answer


def test_the_years_that_arrive_are_kept_and_not_fetched_again(shared):
    curves, failure = fetch(TREASURY, [2026, 2025, 2024, 2023], treasury(shared))
    assert failure.cause == "The address of the US Treasury's curve for 2024 answered 503."
    (curve,) = merged(curves)
    assert (curve.first_date, curve.last_date) == (date(2025, 1, 2), date(2026, 8, 21))
    assert curve.sources == ("US Treasury par yields at home.treasury.gov",)
    assert years_wanted(TREASURY, date(2023, 5, 1), date(2025, 6, 1), [curve]) == [2024, 2023]


def test_a_year_with_only_doubtful_dates_is_read_month_first():
    content = b"Date,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr\n01/02/2024" + b",4" * 8
    (curve,), _ = fetch(TREASURY, [2024], lambda _: content)
    assert curve.on(date(2024, 1, 2)).at(1) == pytest.approx(math.log(1.02**2))


def test_the_ecbs_curve_arrives(shared):
    content = (shared / "data/rates/ecb_yield_curve_csvdata.csv").read_bytes()
    (curve,), failure = fetch(ECB, [2026], lambda r: content if "=2026-01-01" in r.path else 404)
    assert (curve.currency, len(curve.tenors), failure) == ("EUR", 10, None)


@pytest.mark.parametrize("content", [b"<html>Sign in</html>", b"Date,rate\n2024-01-02,4", b""])
def test_another_page_is_not_taken_for_the_curve(content):
    curves, failure = fetch(ECB, [2024], lambda _: content)
    assert (curves, failure.cause) == ([], "What arrived is not the ECB's curve for 2024.")


def test_no_year_is_asked_for_that_the_publisher_cannot_have():
    assert years_wanted(ECB, date(1999, 1, 4), date(2005, 3, 1), []) == [2005, 2004]
    assert max(years_wanted(ECB, date(2020, 1, 2), date(2199, 1, 1), [])) <= date.today().year
