from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from data.checks.window import check, check_series
from data.issuers.issuer import BalanceSheet
from data.issuers.snapshot import take_snapshot
from data.settings import Settings
from tests.builders import business_days, make_issuer, make_note, random_walk

DATES = business_days(300)
SETTINGS = Settings()


def findings(issuer, settings=SETTINGS):
    return check(take_snapshot(issuer, settings), settings)


def repaired(issuer, *words):
    """The issuer's one finding has these words, and its repair leaves nothing to find."""
    (finding,) = findings(issuer)
    for word in words:
        assert str(word) in str(finding)
    fixed = replace(issuer, repairs=(finding.repair,))
    assert findings(fixed) == []
    return take_snapshot(fixed, SETTINGS)


@pytest.mark.parametrize("seed", range(10))
def test_clean_data_has_no_warning(seed):
    assert findings(make_issuer(seed=seed)) == []


@pytest.mark.parametrize(("ratio", "words"), [(2, "2-for-1"), (7, "7-for-1"), (0.1, "1-for-10")])
@pytest.mark.parametrize("row", [200, 299])
def test_a_split_is_undone_exactly(ratio, words, row):
    caps = random_walk()
    raw = np.where(np.arange(300) < row, caps * ratio, caps)
    snapshot = repaired(make_issuer(values=raw), words, DATES[row])
    assert snapshot.market_caps == pytest.approx(caps[-252:])


@pytest.mark.parametrize(
    ("rows", "factor"), [([200], 100), ([200], 0.7), ([200, 201], 0.1), ([299], 100), ([48], 10)]
)
def test_a_bad_tick_is_dropped(rows, factor):
    caps = random_walk()
    caps[rows] *= factor
    snapshot = repaired(make_issuer(values=caps), "bad tick", DATES[rows[0]])
    assert np.array_equal(snapshot.market_caps, np.delete(caps, rows)[-252:])


def test_a_gap_is_bridged():
    kept = np.r_[0:150, 190:300]
    issuer = make_issuer(values=random_walk()[kept], dates=DATES[kept])
    snapshot = repaired(issuer, "Gap", DATES[149], DATES[190])
    assert np.array_equal(snapshot.dates, DATES[-252:])
    assert np.ptp(np.diff(np.log(snapshot.market_caps[101:143]))) < 1e-12


@pytest.mark.parametrize("end", [215, 300])
def test_stale_prices(end):
    caps = random_walk()
    caps[end - 12 : end] = caps[end - 13]
    snapshot = repaired(make_issuer(values=caps), "Stale", DATES[end - 13])
    assert np.all(np.diff(snapshot.market_caps) != 0)


@pytest.mark.parametrize(("rows", "is_stale"), [(5, False), (6, True)])
def test_prices_are_stale_from_six_equal_rows(rows, is_stale):
    caps = random_walk()
    caps[200 : 200 + rows] = caps[200]
    assert any("Stale" in str(each) for each in findings(make_issuer(values=caps))) == is_stale


@pytest.mark.parametrize("factor", [1e3, 1e6, 1e-3, 1e-6])
def test_debt_in_another_unit(factor):
    snapshot = repaired(make_issuer(debt=900 * factor), "different units", DATES[-1])
    assert snapshot.debt.amount == pytest.approx(900)


def test_a_history_that_ended_long_ago_says_when():
    (finding,) = findings(make_issuer(), Settings(as_of=date(2025, 1, 1)))
    assert "ends on 2024-02-23" in str(finding)
    assert findings(make_issuer(), Settings(as_of=date(2024, 2, 26))) == []


def test_a_short_window_and_the_sources_notes_stay_with_the_results():
    messages = [
        str(each) for each in findings(make_issuer(rows=100, notes=(make_note("From the source"),)))
    ]
    assert messages[0].startswith("Only 100 rows")
    assert messages[1] == "From the source"


def test_real_crashes_are_data(paper_book, financials):
    for issuer in (*paper_book.issuers, *financials.issuers):
        dates, values = issuer.history.dates, issuer.history.values
        for year in ("2008", "2020"):
            rows = dates.astype("datetime64[Y]") == np.datetime64(year)
            if rows.any():
                assert check_series(dates[rows], values[rows], 252) == [], issuer.name


def test_a_levered_issuers_debt_in_too_large_a_unit():
    debt = 5 * random_walk().min()
    snapshot = repaired(make_issuer(debt=debt / 1000), "different units")
    assert snapshot.debt.amount == pytest.approx(debt)


def test_unlabelled_values_that_look_like_prices_are_doubted():
    assert findings(make_issuer(kind="unlabelled")) == []
    (finding,) = findings(make_issuer(values=random_walk() / 30, kind="unlabelled"))
    assert "If they are prices" in str(finding)


def test_a_split_after_the_as_of_date_inflates_the_whole_window():
    prices, settings = random_walk() / 10, Settings(as_of=DATES[270].item())
    raw = np.where(np.arange(300) < 285, 4 * prices, prices)
    issuer = make_issuer(values=raw, kind="price", shares=10.0)
    (finding,) = findings(issuer, settings)
    assert f"4-for-1 split on {DATES[285]}" in str(finding)
    fixed = take_snapshot(replace(issuer, repairs=(finding.repair,)), settings)
    assert fixed.market_cap == pytest.approx(10 * prices[270])


def test_days_with_no_trade_do_not_inflate_the_volatility():
    dates = business_days(500)
    traded = np.isin(dates.astype(int) % 7, (4, 5, 6))  # Monday to Wednesday
    issuer = make_issuer(values=random_walk(rows=500)[traded], dates=dates[traded])
    assert take_snapshot(issuer, SETTINGS).periods_per_year == pytest.approx(3 * 365.25 / 7, abs=1)
    assert "days apart on average" in str(findings(issuer)[0])


def zigzag(daily_move):
    return 1000 * np.exp(daily_move * (np.arange(300) % 2))


@pytest.mark.parametrize(("rows", "factor"), [([200], 0.89), ([200, 201], 1.12), ([298], 0.9)])
def test_a_small_tick_is_judged_against_the_issuers_own_days(rows, factor):
    calm, lively = zigzag(0.005), zigzag(0.02)
    calm[rows] *= factor
    lively[rows] *= factor
    snapshot = repaired(make_issuer(values=calm), "bad tick", DATES[rows[0]])
    assert np.array_equal(snapshot.market_caps, np.delete(calm, rows)[-252:])
    assert findings(make_issuer(values=lively)) == []


def test_two_small_ticks_in_a_month_do_not_hide_each_other():
    caps = zigzag(0.005)
    caps[[200, 210]] *= 0.89
    found = [each.repair.first for each in findings(make_issuer(values=caps))]
    assert found == DATES[[200, 210]].tolist()


def test_a_fall_that_is_only_partly_won_back_is_data():
    caps = zigzag(0.005)
    caps[200] *= 0.88
    caps[201:] *= 0.96
    assert findings(make_issuer(values=caps)) == []


def test_the_one_bad_tick_of_the_real_books_is_found_in_every_window(paper_book, financials):
    found = [
        (issuer.name, finding.repair.first)
        for issuer in (*paper_book.issuers, *financials.issuers)
        for finding in check_series(issuer.history.dates, issuer.history.values, 252)
        if "Possible bad tick" in str(finding)
    ]
    assert found == [("CRH LN", date(2019, 11, 29))]
    (crh,) = paper_book.named(["CRH LN"])
    for day in crh.history.dates[crh.history.dates > np.datetime64("2019-11-29")].tolist():
        assert "bad tick on 2019-11-29" in str(findings(crh, Settings(as_of=day))[0])


@pytest.mark.parametrize(
    ("amounts", "current", "words"),
    [
        ((900, 400, 600), None, "long-term debt of 1,000, above its total debt of 900."),
        ((900, None, None, 800), None, "debt of 900, above its total liabilities of 800."),
        ((None, 400, 600, 800), None, "debt of 1,000, above its total liabilities of 800."),
        ((500, None, None, 800), 850, "liabilities of 850, above its total liabilities of 800."),
        ((999, 400, 600, 999), 999, ""),
    ],
)
def test_parts_above_their_total_are_said_for_the_sheet_in_use(amounts, current, words):
    old = BalanceSheet(date(2023, 6, 30), 900, 500, 500)
    sheet = BalanceSheet(date(2023, 9, 30), *amounts, current_liabilities=current)
    issuer = make_issuer(debt=None, balance_sheets=(old, sheet))
    assert [each.cause.endswith(words) for each in findings(issuer)] == [True] * bool(words)
    assert findings(replace(issuer, debt=900)) == []
