"""The expected book is always the one that a single file of all the rows gives."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from data.books.editing import edited
from data.importing.doubts import Answers
from data.importing.extending import extend
from data.importing.merging import merge
from data.issuers.issuer import Repair
from data.issuers.ratings import rating_on
from data.issuers.repairs import market_caps
from data.notices import Kind
from tests.builders import random_walk
from tests.data.reading.files import read

DAYS = pd.bdate_range("2016-01-01", "2025-12-31")
DECEMBER = int(DAYS.searchsorted("2025-12-01"))
PRICES = random_walk(3, len(DAYS), 80.0).round(2)
SHARES = np.where(DAYS < "2020-06-01", 10.0, 12.0)
CAPS = (PRICES * SHARES).round(2)
DEBTS = "issuer,date,debt\nA,2025-03-31,500\nA,2025-06-30,520\n"


def table(rows=slice(None), name="rows.csv", **columns):
    cells = {header.replace("_", " "): values for header, values in columns.items()}
    return read(
        pd.DataFrame({"Issuer": "A", "Date": DAYS, **cells})[rows].to_csv(index=False), name
    )


def until_december(**columns):
    return merge([], [table(slice(DECEMBER), **columns)]).issuers


def december(overlap=0, **columns):
    return table(slice(DECEMBER - overlap, None), **columns)


def after(book, *readings, answer=None):
    found = extend(book, readings, Answers(for_the_rest=answer))
    assert not found.unanswered
    return found.merged.issuers


def changing(day, before, then):
    return np.where(day > DAYS, before, then)


@pytest.mark.parametrize("overlap", [0, 1, 30])
@pytest.mark.parametrize(
    "columns",
    [
        {"Market_cap": CAPS},
        {"Close": PRICES},
        {"Value": CAPS},
        {"Market_cap": CAPS, "Close": PRICES},
        {"Close": PRICES, "Shares": SHARES},
        {"Market_cap": CAPS, "Debt": 500},
        {"Market_cap": CAPS, "Debt": changing("2020-01-01", 400, 500)},
        {"Market_cap": CAPS, "Debt": changing("2025-12-01", 400, 500)},
        {"Market_cap": CAPS, "Debt": changing("2025-12-10", 400, 500)},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_a_month_added_gives_the_book_of_one_whole_file(columns, overlap):
    whole = merge([], [table(**columns)]).issuers
    extended = after(until_december(**columns), december(overlap, **columns))
    assert extended == whole
    assert after(extended, december(overlap, **columns)) == whole


def test_one_row_a_night_keeps_the_prices_beside_the_market_caps():
    columns = {"Market_cap": CAPS, "Close": PRICES}
    book = merge([], [table(slice(-3), **columns)]).issuers
    for row in range(len(DAYS) - 3, len(DAYS)):
        book = after(book, table(slice(row, row + 1), **columns))
    assert book == merge([], [table(**columns)]).issuers


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_prices_and_market_caps_may_come_one_after_the_other(order):
    def both(rows):
        return [table(rows, "caps.csv", Market_cap=CAPS), table(rows, "prices.csv", Close=PRICES)]

    book, month = merge([], both(slice(DECEMBER))).issuers, both(slice(DECEMBER, None))
    for place in order:
        book = after(book, month[place])
    assert book == merge([], both(slice(None))).issuers


def test_prices_with_a_table_of_share_counts():
    counts = read("issuer,date,shares\nA,2015-01-01,10\nA,2020-06-01,12\nA,2025-12-10,13", "n.csv")
    (whole,) = merge([], [table(Close=PRICES), counts]).issuers
    book = merge([], [table(slice(DECEMBER), Close=PRICES), counts]).issuers
    (issuer,) = after(book, december(Close=PRICES), counts)
    assert replace(issuer, sources=()) == replace(whole, sources=())


def test_several_months_at_once_and_earlier_years_too():
    cuts = [slice(2000, 2500), slice(2500, None), slice(None, 1000), slice(990, 2000)]
    files = [table(rows, f"{rows.start}.csv", Market_cap=CAPS) for rows in cuts]
    (issuer,) = after(after([], files[0], files[1]), files[3])
    (issuer,) = after([issuer], files[2])
    assert issuer.history.values.tolist() == CAPS.tolist()


def test_what_the_analyst_did_survives():
    (issuer,) = merge([], [table(slice(DECEMBER), Market_cap=CAPS), read(DEBTS)]).issuers
    repairs = (
        Repair("drop_rows", "Bad tick", date(2019, 3, 4), date(2019, 3, 4)),
        Repair("scale_debt", "Thousands", factor=1000),
    )
    issuer = replace(issuer, repairs=repairs, comment="Watch", default_point="liabilities")
    quarter = read("issuer,date,debt\nA,2025-09-30,560")
    (new,) = after([issuer], december(Market_cap=CAPS), quarter)
    assert [sheet.total_debt for sheet in new.balance_sheets] == [500, 520, 560]
    assert (new.repairs, new.comment, new.default_point) == (repairs, "Watch", "liabilities")
    found = extend([edited(issuer, debt=7.0)], [quarter]).merged
    assert found.issuers[0].debt == 7
    assert [each.kind for each in found.warnings] == [Kind.KEPT]


def test_a_whole_file_of_debt_that_only_adds_a_quarter_keeps_its_repairs():
    (issuer,) = merge([], [table(Market_cap=CAPS), read(DEBTS)]).issuers
    repairs = (Repair("scale_debt", "Thousands", factor=1000),)
    book = [replace(issuer, repairs=repairs)]
    assert after(book, read(f"{DEBTS}A,2025-09-30,560"))[0].repairs == repairs
    assert after(book, read(DEBTS.replace("520", "520000")))[0].repairs == ()


@pytest.mark.parametrize("debts", [("", "50"), ("50", ""), ("", "")])
def test_liabilities_stand_in_only_while_no_sheet_gives_borrowings(debts):
    header, caps = "issuer,date,long term debt,total liabilities\n", table(Market_cap=CAPS)
    june, september = f"A,2025-06-30,{debts[0]},900\n", f"A,2025-09-30,{debts[1]},950\n"
    book = merge([], [caps, read(header + june)]).issuers
    whole = merge([], [caps, read(header + june + september)]).issuers
    assert after(book, read(header + september)) == whole


def test_a_new_rating_or_a_second_default_does_not_reach_back():
    book = until_december(Market_cap=CAPS, Rating="BBB")
    book = [replace(book[0], default_date=date(2020, 5, 4))]
    defaults = read("issuer,date\nA,2025-12-15", "defaults.csv", "defaults")
    (issuer,) = after(book, december(Market_cap=CAPS, Rating="BB"), defaults)
    days = date(2025, 11, 28), date(2025, 12, 31)
    assert [rating_on(issuer, day).text for day in days] == ["BBB", "BB"]
    assert issuer.default_date == date(2020, 5, 4)


@pytest.mark.parametrize(
    ("new", "said", "joins"),
    [
        (lambda: december(5, Close=PRICES / 2), "multiplied by 0.5", ("extend", "rescale")),
        (lambda: december(5, Close=PRICES * 0.995), "by 0.995", ("extend", "rescale")),
        (lambda: december(5, Close=changing("2025-11-25", 1, PRICES)), "on 1 of 5", ("extend",)),
        (lambda: december(Close=PRICES / 1.5), "no shared day shows", ("extend",)),
        (lambda: december(Close=PRICES * 100), "no shared day shows", ("extend",)),
        (lambda: december(-2, Close=PRICES), "gap from 2025-11-28 to 2025-12-03", ("extend",)),
        (lambda: table(slice(DECEMBER, None, 5), Close=PRICES), "are 5 in the new", ("extend",)),
        (lambda: december(Close=PRICES, Currency="EUR"), "in EUR, and the book in USD", ()),
        (lambda: december(Market_cap=CAPS), "has market caps, and the book prices", ()),
    ],
)
def test_a_change_of_basis_is_asked_about(new, said, joins):
    book = (replace(until_december(Close=PRICES)[0], shares=12, currency="USD"),)
    found = extend(book, [new()])
    (doubt,) = found.unanswered
    assert said in doubt.cause
    assert doubt.choices == (*joins, "replace", "keep")
    assert found.merged.issuers == after(book, new(), answer="keep") == book
    assert after(book, new(), answer="replace") == merge(book, [new()]).issuers
    assert bool(extend(book, [new()], Answers({"A": "extend"})).unanswered) == (not joins)


def test_after_a_split_the_earlier_rows_can_take_the_new_basis():
    early, late = (Repair("drop_rows", "", day, day) for day in DAYS[[9, DECEMBER - 2]].date)
    book = [replace(until_december(Close=PRICES)[0], shares=12, repairs=(early, late))]
    (issuer,) = after(book, december(5, Close=PRICES / 2), answer="rescale")
    assert issuer.history.values == pytest.approx(PRICES / 2)
    assert issuer.repairs == (early,)
    assert [note.kind for note in issuer.notes] == [Kind.SHARE_COUNT]


def test_rows_in_another_unit_are_converted_if_the_analyst_says_so():
    book = until_december(**{"Market cap (millions)": CAPS})
    month = december(**{"Market cap (thousands)": CAPS * 1000})
    assert "in thousands, and the book in millions" in extend(book, [month]).unanswered[0].cause
    (issuer,) = after(book, month, answer="rescale")
    assert (issuer.unit, market_caps(issuer)[1]) == ("millions", pytest.approx(CAPS))


def test_a_whole_restated_history_replaces_the_old_unasked():
    book, restated = until_december(Close=PRICES), table(Close=PRICES / 2)
    assert after(book, restated) == merge(book, [restated]).issuers


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("debt\nA,2025-06-30,600\nA,2025-09-30,560", "has 600 where the book has 520"),
        ("debt\nA,2025-09-30,560000", "as in another unit"),
        ("total liabilities\nA,2025-09-30,900", "none of the lines"),
        ("debt (EUR)\nA,2025-09-30,560", "in EUR, and the book in USD"),
    ],
)
def test_balance_sheets_on_another_basis_are_asked_about(rows, said):
    book = merge([], [table(Market_cap=CAPS, Currency="USD"), read(DEBTS)]).issuers
    found = extend(book, [read(f"issuer,date,{rows}")])
    assert [(each.subject, said in each.cause) for each in found.unanswered] == [("A debt", True)]
    assert found.merged.issuers == book
