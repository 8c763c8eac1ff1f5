import csv
from datetime import date

import pytest

from data.errors import InputError
from data.issuers.issuer import BalanceSheet
from tests.data.reading.files import issuers, points, read


def read_path(path, role="auto"):
    return read(path.read_bytes(), path.name, role)


def test_every_vendors_file_gives_the_same_prices(shared):
    with (shared / "files/same_plain.csv").open() as plain:
        expected = [
            (date.fromisoformat(r["Date"]), float(r["Close"])) for r in csv.DictReader(plain)
        ]
    paths = sorted((shared / "files").glob("same_*"))
    assert len(paths) > 10
    for path in paths:
        reading = read_path(path)
        (equity,) = reading.histories
        assert (points(equity), equity.history.kind) == (expected, "price"), path.name
        assert equity.notes == reading.warnings == (), path.name


def test_two_values_on_one_day(shared):
    with pytest.raises(InputError, match="2024-10-07"):
        read_path(shared / "files/refuse_two_values_one_day.csv")


def test_the_authors_workbook(shared):
    found = issuers(read_path(shared / "data/paper/Data issuers.xlsx"))
    getlink = found["GET FP Equity"]
    assert len(found) == 21
    assert {(each.unit, each.history.kind, each.notes) for each in found.values()} == {
        ("millions", "market_cap", ())
    }
    assert (getlink.debt, getlink.rating, found["FGR FP Equity"].rating) == (4997.927, "BB-", "")
    assert (getlink.company, getlink.sector) == ("GETLINK SE", "Transportation")
    assert points(getlink)[-1] == (date(2020, 10, 13), 6677)


@pytest.mark.parametrize("role", ["auto", "issuers"])
def test_us_financials(shared, role):
    folder = shared / "data/us_financials"
    found = issuers(
        read_path(folder / "market_cap.csv"), read_path(folder / "liabilities.csv", role)
    )
    lehman = found["LEH"]
    assert len(found) == 20
    assert (lehman.history.last_date, lehman.default_point) == (date(2008, 9, 15), "liabilities")
    assert lehman.balance_sheets[-1] == BalanceSheet(date(2008, 9, 30), total_liabilities=571194)
