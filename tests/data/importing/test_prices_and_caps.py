"""One share whose true returns are known, with an issue or a split, brought in every way."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.scoring.assessment import assess
from data.importing.merging import merge
from data.issuers.issuer import Repair
from data.issuers.repairs import market_caps
from data.settings import Settings
from tests.data.reading.files import issuers, read, workbook

DAYS = np.busday_offset("2023-01-02", np.arange(300))
ROW = np.arange(300)
TRUE = 20 * np.exp(np.random.default_rng(1).normal(0, 0.02, 300).cumsum())
ISSUE = np.where(ROW < 200, 100.0, 200.0)


def table(rows=slice(None), **columns):
    lines = zip(DAYS[rows], *(values[rows].tolist() for values in columns.values()), strict=True)
    return [["date", "issuer", *columns], *([str(day), "A", *rest] for day, *rest in lines)]


def file(rows=slice(None), **columns):
    return read("\n".join(",".join(map(str, line)) for line in table(rows, **columns)))


def one_by_one(*readings):
    book = ()
    for reading in readings:
        book = merge(book, [reading]).issuers
    return {issuer.name: issuer for issuer in book}


WAYS = {
    "price and count": lambda p, n: issuers(file(close=p, shares=n)),
    "price and cap": lambda p, n: issuers(file(close=p, market_cap=p * n)),
    "two files": lambda p, n: issuers(file(close=p), file(market_cap=p * n)),
    "caps first": lambda p, n: issuers(file(market_cap=p * n), file(close=5 * p)),
    "a file of counts": lambda p, n: issuers(file(slice(0, None, 10), shares=n), file(close=p)),
    "monthly caps": lambda p, n: issuers(file(slice(0, None, 20), mcap=p * n), file(close=p)),
    "two imports": lambda p, n: one_by_one(file(close=p), file(market_cap=p * n)),
    "caps imported first": lambda p, n: one_by_one(file(market_cap=p * n), file(close=p)),
    "two sheets": lambda p, n: issuers(
        read(workbook({"One": table(close=p), "Two": table(market_cap=p * n)}), "a.xlsx")
    ),
}
EVENTS = {
    "share issue": (TRUE, ISSUE),
    "split": (TRUE * 100 / ISSUE, ISSUE),
    "late count": (TRUE / np.where(ROW < 193, 1, 2), ISSUE),
    "early count": (TRUE / np.where(ROW < 204, 1, 2), ISSUE),
    "reverse split": (TRUE * np.where(ROW < 197, 1, 20), np.where(ROW < 200, 100.0, 5.0)),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("event", EVENTS)
def test_returns_are_the_shares_own_and_the_level_is_the_market_cap(way, event):
    prices, counts = EVENTS[event]
    (issuer,) = WAYS[way](prices, counts).values()
    offered = assess(replace(issuer, debt=2000.0), Settings(repair=True)).repairs
    # Monthly market caps cannot show that the count came on another day.
    is_plain = event in ("share issue", "split") or (way == "monthly caps" and "early" not in event)
    assert len(offered) == (not is_plain)
    issuer = replace(issuer, repairs=offered)
    assert market_caps(issuer)[1] == pytest.approx(TRUE / TRUE[-1] * prices[-1] * counts[-1])
    assert market_caps(issuer, DAYS[150].item())[1] == pytest.approx(100 * TRUE[:151])


@pytest.mark.parametrize("event", EVENTS)
@pytest.mark.parametrize("end", [195, 199, 200, 202])
def test_later_rows_change_nothing(event, end):
    prices, counts = EVENTS[event]
    whole = issuers(file(close=prices, shares=counts))["A"]
    cut = issuers(file(slice(end + 1), close=prices, shares=counts))["A"]
    assert market_caps(whole, DAYS[end].item())[1] == pytest.approx(market_caps(cut)[1], rel=1e-12)


@pytest.mark.parametrize("rows", [slice(100, None), slice(250), (ROW < 50) | (ROW > 60)])
def test_market_caps_give_the_returns_where_prices_are_missing(rows):
    issuer = issuers(file(rows, close=TRUE), file(market_cap=TRUE * ISSUE))["A"]
    assert market_caps(issuer)[1] == pytest.approx(200 * TRUE)


def test_an_issue_while_prices_are_missing_is_not_undone_when_they_resume():
    issuer = issuers(file((ROW < 195) | (ROW > 205), close=TRUE), file(mcap=TRUE * ISSUE))["A"]
    assert market_caps(issuer)[1] == pytest.approx(TRUE * ISSUE)


def test_a_crash_before_a_rescue_issue_stays():
    prices = TRUE * np.where(ROW < 195, 1, 0.55)
    issuer = issuers(file(close=prices, shares=np.where(ROW < 200, 100.0, 180.0)))["A"]
    assert market_caps(issuer)[1] == pytest.approx(180 * prices)


def test_a_volatile_shares_crash_stays_although_its_count_doubles_later():
    prices = TRUE**5 * np.where(ROW < 195, 1, 0.5)
    prices[195] = prices[194] / 2
    issuer = issuers(file(close=prices, shares=ISSUE))["A"]
    assert market_caps(issuer)[1] == pytest.approx(200 * prices)


@pytest.mark.parametrize(("last", "warns"), [(1000, True), (110, False)])
def test_a_last_market_cap_that_the_price_does_not_explain_is_said(last, warns):
    counts = np.where(ROW < 299, 100, last)
    issuer = issuers(file(close=TRUE, market_cap=TRUE * counts))["A"]
    found = assess(replace(issuer, debt=2000.0), Settings()).warnings
    assert ("factor of 10 " in " ".join(map(str, found)), len(found)) == (warns, warns)


def test_new_market_caps_take_the_old_prices_and_their_repairs_away():
    old = issuers(file(close=TRUE, shares=ISSUE))["A"]
    old = replace(old, repairs=(Repair("adjust_split", "Split"),))
    merged = merge([old], [file(market_cap=TRUE * ISSUE)])
    assert (merged.issuers[0].prices, merged.issuers[0].repairs) == (None, ())
    assert "share issue now counts" in str(merged.warnings[0])


def test_the_prices_of_another_share_are_not_used():
    issuer = issuers(file(close=TRUE[::-1]), file(market_cap=TRUE * ISSUE))["A"]
    assert issuer.prices is None
    assert "do not move with" in str(issuer.notes[0])


def test_two_files_with_no_names_are_joined_by_their_returns():
    def bare(header, values):
        lines = map("{},{}".format, DAYS, values)
        return read("\n".join([f"date,{header}", *lines]), f"{header}.csv")

    (issuer,) = issuers(bare("close", TRUE), bare("mcap", TRUE * ISSUE)).values()
    assert market_caps(issuer)[1] == pytest.approx(200 * TRUE)
    assert len(issuers(bare("close", TRUE[::-1]), bare("mcap", TRUE * ISSUE))) == 2
