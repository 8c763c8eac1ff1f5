import pickle
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.notices import Kind
from data.rates.curve import Curve, merged
from data.rates.matching import gaps_between, likely_currency, rates_for
from tests.builders import make_curve

USD = make_curve(
    {"2024-01-02": [0.05, 0.04, 0.03], "2024-01-05": [0.02, np.nan, 0.038]}, "USD", (1, 5, 10)
)
GBP, UNNAMED = make_curve({"2024-01-02": 0.045}, "GBP"), make_curve({"2024-01-02": 0.01})


@given(st.floats(1 / 366, 30))
def test_a_rate_is_interpolated_as_numpy_does(maturity):
    expected = np.interp(maturity, [1, 5, 10], [0.05, 0.04, 0.03])
    assert USD.on(date(2024, 1, 2)).at(maturity) == pytest.approx(expected, abs=1e-15)


def test_a_day_takes_the_latest_curve_and_never_a_later_one():
    assert USD.on(date(2024, 1, 1)) is None
    assert USD.on(date(2024, 1, 4)).at(5) == 0.04
    assert USD.on(date(2024, 1, 5)).at(1) == 0.02


def test_files_merge_and_each_rate_keeps_its_source():
    newer = make_curve({"2023-12-29": 0.06, "2024-01-02": 0.07}, "USD", (5,), "newer.csv")
    plain = make_curve({"2024-01-02": 0.09, "2024-01-03": 0.08}, "USD", source="plain.csv")
    gbp, usd = merged([USD, GBP, newer, plain])
    assert gbp == GBP
    rates = usd.on(date(2024, 1, 2))
    assert [rates.at(each) for each in (0.1, 1, 5, 10)] == [0.05, 0.05, 0.07, 0.03]
    assert rates.sources_at(5) == ["newer.csv"]
    assert rates.sources_at(7) == ["newer.csv", "rates.csv"]
    assert usd.on(date(2023, 12, 31)).at(1) == 0.06


def test_a_source_that_is_wholly_replaced_is_forgotten():
    newer = make_curve({"2024-01-02": 0.02}, source="newer.csv")
    assert merged([UNNAMED, newer]) == (newer,)
    assert merged([USD, USD]) == (USD,)


def test_a_curve_is_compared_by_content_and_survives_pickling():
    copy = pickle.loads(pickle.dumps(USD))
    assert (copy, hash(copy)) == (USD, hash(USD))
    assert not copy.values.flags.writeable
    assert USD.for_currency("EUR") != USD


@pytest.mark.parametrize(
    ("curves", "currency", "day", "rate", "kinds"),
    [
        ([], "USD", "2024-01-02", 0.003, []),
        ([GBP, USD], "usd", "2024-01-02", 0.05, []),
        ([GBP, USD], "GBp", "2024-01-02", 0.045, []),
        ([UNNAMED, USD], "", "2024-01-02", 0.01, []),
        ([USD], "", "2024-01-02", 0.05, [Kind.ASSUMED_CURVE]),
        ([GBP, USD], "", "2024-01-02", 0.003, [Kind.NO_CURVE]),
        ([UNNAMED], "USD", "2024-01-02", 0.003, [Kind.NO_CURVE]),
        ([USD], "EUR", "2024-01-02", 0.003, [Kind.NO_CURVE]),
        ([USD], "USD", "2024-01-01", 0.003, [Kind.NO_CURVE]),
        ([USD], "USD", "2024-02-09", 0.02, []),
        ([USD], "USD", "2024-02-10", 0.02, [Kind.STALE_CURVE]),
    ],
)
def test_which_rate_an_issuer_gets_and_what_is_said(curves, currency, day, rate, kinds):
    rates = rates_for(curves, 0.003, currency, date.fromisoformat(day))
    assert (rates.at(1), [each.kind for each in rates.notices]) == (rate, kinds)


def test_whom_a_file_with_no_currency_is_for():
    books = ["USD", "usd"], ["USD", ""], ["USD", "EUR"], []
    assert list(map(likely_currency, books)) == ["USD", None, None, ""]


def test_a_history_is_told_of_the_times_without_a_fresh_curve():
    curve = make_curve({"2020-01-31": 0.01, "2020-02-28": 0.01, "2021-01-04": 0.02})
    before, gap = gaps_between([curve], 0, "", date(2019, 6, 28), date(2021, 1, 29))
    assert before.cause.startswith("Before 2020-01-31 there is no risk-free curve")
    assert "from 2020-02-28 to 2021-01-03." in gap.cause
    assert gaps_between([curve], 0, "", date(2021, 1, 4), date(2021, 1, 29)) == []
    assert gaps_between([curve], 0, "", date(2018, 1, 4), date(2019, 1, 29)) == []


@pytest.mark.parametrize("tenors", [(0,), (1,), (1, 10)])
def test_a_date_with_fewer_tenors_leaves_the_others_as_they_were(tenors):
    whole = make_curve({"2024-01-02": [0.05, 0.01, 0.03]}, "USD", (1, 5, 10))
    few = make_curve({"2024-02-06": [0.07] * len(tenors)}, "USD", tenors, "few.csv")
    rates = rates_for(merged([whole, few]), 0, "USD", date(2024, 2, 6))
    assert (rates.at(1), rates.at(5)) == (0.07 if 1 in tenors else 0.05, 0.01)
    assert rates.notices == ()
    assert "2024-01-02" in f"{rates.dated} {rates.sources_at(5)}"


@pytest.mark.parametrize("tenor", [0, 1, 10])
def test_tenors_that_stop_are_dropped_after_35_days_with_a_warning(tenor):
    curves = merged([USD, make_curve({"2024-02-10": 0.07}, "USD", (tenor,))])
    rates = rates_for(curves, 0, "USD", date(2024, 2, 10))
    assert (rates.at(1), rates.at(10)) == (0.07, 0.07)
    assert "after 2024-01-05" in rates.notices[0].cause
    (gap,) = gaps_between(curves, 0, "USD", date(2024, 1, 2), date(2024, 2, 10))
    assert "one rate for all maturities on 2024-02-10" in gap.cause


def test_merging_builds_one_curve_however_many_go_into_it(monkeypatch):
    parts = [make_curve({"2024-01-02": 0.001 * n}, "USD", (n,)) for n in range(1, 31)]
    built, build = [], Curve.__init__
    monkeypatch.setattr(Curve, "__init__", lambda *given: built.append(build(*given)))
    (curve,) = merged(parts)
    assert (len(built), curve.on(date(2024, 1, 2)).at(17)) == (1, 0.017)
