"""Each shape of DataFrame gives the figures that it holds, to the last digit."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import jumpcredit as jc
from data.storage.book_file import read_book
from tests.api import example
from tests.api.example import RAIL, STEEL

pytestmark = pytest.mark.filterwarnings("ignore::jumpcredit.JumpcreditWarning")
CAPS = example.market_caps()
LONG = CAPS.rename_axis(index="date", columns="issuer").stack().rename("market_cap")
YFINANCE = pd.concat(
    {"Close": CAPS, "High": 1.1 * CAPS, "Open": 0.9 * CAPS, "Volume": 1000 * CAPS},
    axis=1,
    names=["Price", "Ticker"],
).rename_axis("Date")
HISTORIES = {
    "wide": CAPS,
    "midnight in Tokyo": CAPS.tz_localize("Asia/Tokyo"),
    "evening in New York": CAPS.shift(21, freq="h").tz_localize("America/New_York"),
    "periods": CAPS.to_period("D"),
    "Python's dates and numbers": CAPS.astype(object).set_axis(CAPS.index.date),
    "dates in the index and a column": CAPS.reset_index(names="date").set_index("date", drop=False),
    "dates across": CAPS.T,
    "a Series each": [CAPS[STEEL], CAPS[RAIL]],
    "named by a dict": {name: CAPS[name].rename(None) for name in CAPS},
    "a long Series": LONG,
    "long and shuffled": LONG.reset_index()
    .astype({"issuer": "category"})
    .sample(frac=1, random_state=0),
    "Arrow types": LONG.reset_index().convert_dtypes(dtype_backend="pyarrow"),
    "yfinance": YFINANCE,
    "yfinance by ticker": YFINANCE.swaplevel(axis=1).sort_index(axis=1),
    "yfinance one by one": {name: YFINANCE.xs(name, axis=1, level=1) for name in CAPS},
}


@pytest.fixture
def stored(tmp_path):
    def load(*histories, **arguments):
        jc.load(*histories, **arguments).save(tmp_path / "saved.jumpcredit")
        return read_book(Path(tmp_path / "saved.jumpcredit").read_bytes())

    return load


@pytest.mark.parametrize("shape", HISTORIES)
def test_a_history_keeps_its_days_and_digits(stored, shape):
    book = stored(HISTORIES[shape], issuers=example.debt().assign(shares=1))
    assert set(book.names) == {STEEL, RAIL}
    for issuer in book.issuers:
        assert issuer.history.dates.tolist() == list(CAPS.index.date)
        assert issuer.history.values.tolist() == CAPS[issuer.name].tolist()


@pytest.mark.parametrize(
    "debt",
    [
        pd.Series({STEEL: 1.234, RAIL: 5.678}),
        pd.DataFrame({"debt": [1.234, 5.678]}, [STEEL, RAIL]),
        pd.DataFrame({"issuer": [STEEL, RAIL], "debt": [Decimal("1.234"), 5.678]}, [7, 3]),
    ],
)
def test_a_point_in_a_number_never_groups_thousands(stored, debt):
    assert [each.debt for each in stored(CAPS, issuers=debt).issuers] == [1.234, 5.678]


def test_numbers_may_name_issuers(stored):
    numbers = [10107.0, 14593.0]
    book = stored(CAPS.set_axis(numbers, axis=1), issuers=example.debt().assign(issuer=numbers))
    assert {each.name: each.debt for each in book.issuers} == {"10107": 4200.125, "14593": 1500}
    assert jc.load({"BRK.B": CAPS[RAIL].rename(None)}, debt=5).issuers == ["BRK.B"]


def test_dated_debt_ratings_rates_and_defaults_come_as_frames():
    quarters = pd.to_datetime(["2026-03-31", "2026-06-30"])
    debt = pd.DataFrame({STEEL: [1000.5, 2000.5], RAIL: [300.0, 400.0]}, quarters)
    ratings = pd.DataFrame({"issuer": STEEL, "date": quarters, "rating": ["BBB", "B+"]})
    book = jc.load(
        CAPS,
        issuers=[debt, ratings],
        rates={"usd": pd.Series(4.0, CAPS.index, name="1Y")},
        defaults=pd.DataFrame({"issuer": [RAIL], "date": pd.to_datetime(["2026-10-01"])}),
        currency="USD",
        models="merton",
    )
    assert list(book.pds()["debt"]) == [2000.5, 400]
    assert list(book.pds()["rate"]) == pytest.approx([0.04, 0.04], abs=0.001)
    watched = book.watchlist().set_index("issuer")
    assert (watched["rating"][STEEL], watched["change"][RAIL]) == ("B+", "defaulted")
    assert list(jc.load(book, reporting_lag=120).pds()["debt"]) == [1000.5, 300]


def test_a_frame_is_not_changed():
    given = [
        YFINANCE.tz_localize("Asia/Tokyo"),
        example.debt().assign(shares=1),
        example.holdings(),
    ]
    copies = [frame.copy() for frame in given]
    jc.load(given[0], issuers=given[1], exposures=given[2])
    for frame, copy in zip(given, copies, strict=True):
        pd.testing.assert_frame_equal(frame, copy)


def test_a_gap_stays_a_gap(stored):
    caps = CAPS.astype("Float64")
    caps.iloc[:20, 0] = pd.NA
    steel, rail = stored(caps, issuers=example.debt()).issuers
    assert np.array_equal(steel.history.values, CAPS[STEEL][20:])
    assert len(rail.history.values) == len(CAPS)
