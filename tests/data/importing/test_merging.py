from dataclasses import replace
from datetime import date

import pytest

from data.importing.merging import merge
from data.issuers.debt import debt_on
from data.issuers.issuer import BalanceSheet, Repair
from tests.builders import make_issuer, make_note
from tests.data.reading.files import POINTS, issuers, points, read, text_file


def history(name="A", label="Market cap", file="caps.csv", row="{v}"):
    return read(text_file(f"Issuer,Date,{label}", f"{name},{{d}},{row}"), file)


def test_a_new_history_keeps_what_was_typed_and_drops_what_was_about_the_old_one():
    old = make_issuer("A", maturity=5, comment="Watch", notes=(make_note("Old"),))
    old = replace(old, repairs=(Repair("adjust_split", "Split"),))
    merged = merge([old, make_issuer("Z")], [history("a"), history("B")])
    new = merged.issuers[0]
    assert [issuer.name for issuer in merged.issuers] == ["A", "Z", "B"]
    assert (merged.added, merged.updated) == (("B",), ("A",))
    assert (points(new), new.debt, new.maturity, new.comment) == (POINTS, 1500, 5, "Watch")
    assert (new.notes, new.repairs) == ((), ())


def test_yahoos_warnings_stay_as_long_as_its_debt_does():
    old = make_issuer("A", notes=(make_note("Converted from USD"),), ticker="A")
    (new,) = merge([old], [history("A")]).issuers
    assert (new.notes, new.ticker) == ((make_note("Converted from USD", on_debt=True),), "")


def test_nothing_is_mixed_into_a_simulated_issuer():
    sample = make_issuer("A", simulated=True, rating="AA")
    assert merge([sample], [read("issuer,debt\nA,5")]).issuers == (sample,)
    new = issuers(history(), existing=[sample])["A"]
    assert (new.simulated, new.debt, new.rating) == (False, None, "")


def test_a_dated_series_replaces_one_figure():
    series = read("date,issuer,debt\n2023-12-31,A,5")
    new = issuers(series, existing=[make_issuer("A", default_point="liabilities")])["A"]
    assert (new.debt, new.default_point) == (None, "total")
    assert new.balance_sheets == (BalanceSheet(date(2023, 12, 31), 5),)


def test_names_match_loosely_only_where_that_is_unambiguous():
    book = [make_issuer(name, debt=None) for name in ("GET FP Equity", "abc", "ABC", "xy")]
    merged = merge(book, [read("issuer,debt\nget  fp,1\nAbc,2\nxy,3\nXY,4")])
    assert [issuer.debt for issuer in merged.issuers] == [1, None, None, 3]
    assert "no history matches Abc, XY" in str(merged.warnings[0])


def test_one_history_and_one_row_of_details_are_joined_with_a_warning():
    merged = merge([], [history(), read("issuer,debt\nOther,5")])
    assert merged.issuers[0].debt == 5
    assert "Other are used for A" in str(merged.warnings[0])
    assert "Other are used for A" in str(merged.issuers[0].notes[0])


def test_another_issuers_details_do_not_reach_a_book_of_one():
    assert merge([make_issuer("A")], [read("issuer,debt\nOther,5")]).updated == ()


def test_two_histories_for_one_name_are_both_kept():
    merged = merge([], [history(), history(), history(file="new.csv", row="7")])
    assert merged.added == ("A", "A (new.csv)")
    assert points(merged.issuers[0]) == POINTS
    assert "same name" in str(merged.warnings[0])


def test_two_debt_tables_add_up_or_are_noted():
    short, long = (read(f"issuer,{term}-term debt\nA,5") for term in ("short", "long"))
    assert issuers(history(), short, long)["A"].balance_sheets == (BalanceSheet(None, None, 5, 5),)
    a = issuers(history(), read("issuer,debt\nA,5"), read("issuer,debt\nA,6"))["A"]
    assert a.debt == 5
    assert "disagree on the debt (5 and 6)" in str(a.notes[0])


@pytest.mark.parametrize(
    ("cap", "debt", "cell", "unit", "expected"),
    [
        ("Market cap (EUR m)", "Debt (€bn)", "2.5", "millions", 2500),
        ("Market cap (bn)", "Debt (USD '000)", "2500000", "billions", 2.5),
        ("Market cap", "Total debt (MM)", "2.5", "millions", 2.5),
        ("Market cap (tn)", "Debt (bn)", "2500", "trillions", 2.5),
        ("Market cap (m)", "Debt", "2.5 billion", "millions", 2500),
        ("Market cap MEUR", "Debt", "2.5", "millions", 2.5),
        ("Market cap in millions", "Debt", "2.5bn", "millions", 2500),
    ],
)
def test_debt_is_brought_to_the_unit_of_the_equity(cap, debt, cell, unit, expected):
    caps, debts = history(label=cap), read(f"issuer,{debt}\nA,{cell}")
    together = issuers(caps, debts)["A"]
    in_turn = issuers(debts, existing=list(issuers(caps).values()))["A"]
    assert (together.unit, together.debt, together.notes) == (unit, expected, ())
    assert in_turn == together


def test_crsp_caps_are_whole_dollars_even_in_a_later_import():
    book = merge([], [history(label="PRC,SHROUT", row="{v},10")]).issuers
    assert issuers(read("issuer,debt (m)\nA,2"), existing=book)["A"].debt == 2_000_000


def test_a_history_in_another_unit_converts_the_debt_in_the_book():
    old = make_issuer("A", unit="millions", debt_adjustment=-100)
    new = issuers(history(label="Market cap (bn)"), existing=[old])["A"]
    assert (new.unit, new.debt, new.debt_adjustment) == ("billions", 1.5, -0.1)


@pytest.mark.parametrize(
    ("columns", "cells", "debt_per_share", "noted"),
    [
        ("debt (m),shares", "500,250000000", 2, False),
        ("debt (bn),shares (m)", "0.5,250", 2, False),
        ("debt (m),shares", "500,250", 2, True),
    ],
)
def test_shares_and_debt_end_in_one_unit(columns, cells, debt_per_share, noted):
    a = issuers(history(label="Close"), read(f"issuer,{columns}\nA,{cells}"))["A"]
    assert (a.debt / a.shares, bool(a.notes)) == (debt_per_share, noted)


def test_a_column_of_whole_shares_makes_caps_in_whole_units():
    caps = history(label="Close,Shares", row="{v},1500000000")
    a = issuers(caps, read("issuer,debt (m)\nA,2"))["A"]
    assert (a.debt, a.unit) == (2_000_000, "units")


def test_a_currency_written_in_the_cell_counts():
    a = issuers(history(label="Market cap (EUR)"), read("issuer,debt\nA,USD 5"))["A"]
    assert "debt in USD" in str(a.notes[0])


def test_two_currencies_are_noted_until_the_debt_is_corrected():
    mixed = issuers(history(label="Market cap (EUR)"), read("issuer,debt,currency\nA,5,USD"))["A"]
    assert "equity is in EUR and the debt in USD" in str(mixed.notes[0])
    assert issuers(read("issuer,debt,currency\nA,4,EUR"), existing=[mixed])["A"].notes == ()


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("other", "expected"), [("short-term debt\nA,100", 1600), ("total liabilities\nA,9000", 2700)]
)
def test_current_liabilities_stand_in_only_if_no_table_has_short_term_debt(order, other, expected):
    tables = read("issuer,current liabilities,long-term debt\nA,1200,3000"), read(f"issuer,{other}")
    issuer = issuers(history(), *tables[::order])["A"]
    issuer = replace(issuer, default_point="short-plus-half-long")
    assert debt_on(issuer, date.max, 0).amount == expected


@pytest.mark.parametrize(
    ("price", "count", "is_said"),
    [("25", "", True), ("500", "", True), ("49.5", "", False), ("25", "200", False)],
)
def test_prices_restated_for_a_split_put_the_old_share_count_in_doubt(price, count, is_said):
    old = issuers(history(label="Close", row="50"), read("issuer,shares,debt\nA,100,70"))["A"]
    files = history(label="Close", row=price), read(f"issuer,shares,debt\nA,{count},70")
    said = " ".join(map(str, issuers(*files, existing=[old])["A"].notes))
    assert ("share count is the old one" in said) == is_said
