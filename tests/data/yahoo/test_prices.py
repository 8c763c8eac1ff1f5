from datetime import date

import numpy as np
import pandas as pd
import pytest

from analysis.scoring.assessment import assess
from data.issuers.issuer import Split
from data.issuers.repairs import market_caps
from data.notices import Kind
from data.settings import Settings
from data.yahoo import refresh
from tests.data.yahoo.fake import REFUSED, closes

MONDAY = date(2025, 11, 3)
NO_LAST_CLOSE = pd.concat([closes(), pd.Series([np.nan], [pd.Timestamp(MONDAY)])])


@pytest.mark.parametrize("prices", [NO_LAST_CLOSE, closes()], ids=["empty close", "no row"])
@pytest.mark.parametrize(("quote", "move"), [(35, "-30%"), (27.5, "-45%"), (5, "-90%")])
def test_the_live_quote_stands_in_for_a_missing_close(issuer_of, prices, quote, move):
    issuer = issuer_of(closes=prices, quote=(MONDAY, quote), info={"marketCap": quote * 200e6})
    assert (issuer.history.last_date, issuer.shares) == (MONDAY, 200)
    assert market_caps(issuer)[1][-2:] == pytest.approx([10_000, quote * 200])
    (note,) = issuer.notes
    assert f"no close for {MONDAY}" in note.cause and move in note.cause


def test_an_ordinary_live_quote_is_told_in_the_sources_alone(issuer_of):
    issuer = issuer_of(closes=NO_LAST_CLOSE, quote=(MONDAY, 50.5), zone="Australia/Sydney")
    assert (issuer.history.last_date, issuer.history.values[-1], issuer.notes) == (MONDAY, 50.5, ())
    assert "live quote" in issuer.sources[0].origin


@pytest.mark.parametrize("key", ["regularMarketPrice", "currentPrice"])
@pytest.mark.parametrize(("quote", "move"), [(35, "-30%"), (27.5, "-45%"), (90, "+80%")])
def test_a_quote_that_the_closes_lack_is_told_and_the_count_is_not_blamed(
    yahoo, issuer_of, key, quote, move
):
    if key == "currentPrice":
        yahoo.overrides["/v7/"] = REFUSED
    issuer = issuer_of(closes=NO_LAST_CLOSE, info={key: quote, "marketCap": quote * 200e6})
    (note,) = issuer.notes
    assert (issuer.shares, note.kind) == (200, Kind.STALE_PRICES)
    assert move in note.cause and "2025-10-31" in note.cause


def test_a_quote_in_pounds_does_not_join_closes_in_pence(issuer_of):
    issuer = issuer_of(closes=closes(5000), quote=(MONDAY, 50), currency="GBp", reports_in="GBP")
    assert market_caps(issuer)[1][-1] == pytest.approx(10_000)
    assert "another unit" in issuer.notes[0].cause


def test_a_split_left_in_the_closes_is_taken_out_with_yahoos_ratio(issuer_of):
    prices = closes()
    prices[:"2025-02-28"] /= 190
    issuer = issuer_of(closes=prices, splits={"2025-03-03": 1 / 190}, counts={"2025-10-15": 200e6})
    assert issuer.splits == (Split(date(2025, 3, 3), 1 / 190),)
    assert assess(issuer, Settings()).warnings == ()
    assert market_caps(issuer)[1] == pytest.approx(200 * closes().to_numpy())


def test_a_refresh_brings_a_new_split(yahoo, issuer_of):
    held = issuer_of()
    yahoo.companies["ACME"].splits = {"2025-10-30": 2}
    assert refresh([held]).issuers[0].splits == (Split(date(2025, 10, 30), 2),)
