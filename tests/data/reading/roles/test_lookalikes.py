import numpy as np
import pandas as pd
import pytest

from data.errors import InputError
from data.reading import ChoiceNeeded
from tests.data.reading.files import issuers, only, read, workbook

RANDOM = np.random.default_rng(3)
DAYS = pd.bdate_range("2023-01-02", periods=300, name="Date")
CLOSE, OTHER = 50 * np.exp(RANDOM.normal(0, 0.02, (2, 300)).cumsum(axis=1))
HIGH, LOW = CLOSE * (1 + RANDOM.uniform(0, 0.02, (2, 300)) * [[1], [-1]])
VOLUME, DEBT = np.exp(RANDOM.normal(12, 0.5, 300)), np.repeat([900, 950, 800, 870, 910], 60)


def table(**columns):
    return pd.DataFrame(columns, DAYS).to_csv()


@pytest.mark.parametrize(
    ("others", "clue"),
    [
        ({"Ylin": HIGH, "Alin": LOW}, "two quotes"),
        ({"H": HIGH, "L": LOW}, "two quotes"),
        ({"Vaihto": VOLUME}, "trading volume"),
        ({"Velka": DEBT}, "in steps"),
        ({"Volume": DEBT, "Toinen": OTHER}, "Volume is not an issuer"),
        ({"Total debt": DEBT}, "No column is headed market cap"),
    ],
)
def test_one_issuers_fields_are_asked_about(others, clue):
    text = table(Kurssi=CLOSE, **others)
    with pytest.raises(ChoiceNeeded, match=clue) as asked:
        read(text)
    assert [column.header for column in asked.value.table.headings] == ["Date", "Kurssi", *others]
    equity = only(text, columns=(("price", "Kurssi"),))
    assert (equity.history.kind, equity.history.values[-1]) == ("price", CLOSE[-1])


def test_issuers_are_not():
    padded = np.where(np.arange(300) < 100, OTHER, OTHER[100])
    assert len(read(table(GOOG=CLOSE, GOOGL=HIGH, Gone=padded, Same=3 * OTHER)).histories) == 4


def test_the_user_can_say_that_they_are_issuers_and_leave_one_out():
    columns = (("series", "Ylin"), ("ignore", "Kurssi"))
    found = issuers(read(table(Kurssi=CLOSE, Ylin=HIGH, Alin=LOW), columns=columns))
    assert list(found) == ["Ylin", "Alin"]


def test_a_column_of_codes_names_the_issuers():
    rows = table(Koodi="000001", Close=CLOSE) + table(Koodi="000002", Close=OTHER).split("\n", 1)[1]
    assert list(issuers(read(rows))) == ["000001", "000002"]


def sheet(values):
    return [["Date", "A"], *zip(DAYS.date, values, strict=True)]


def test_a_kind_of_value_does_not_relabel_another_sheet():
    content = workbook({"Prices": sheet(CLOSE), "Market caps": sheet(9 * CLOSE)})
    (a,) = issuers(read(content, value_kind="market_cap")).values()
    assert a.history.values[-1] == pytest.approx(9 * CLOSE[-1])
    for kind in (None, "market_cap"):
        with pytest.raises(ChoiceNeeded, match="Sheet1, Sheet2"):
            read(workbook({"Sheet1": sheet(CLOSE), "Sheet2": sheet(OTHER)}), value_kind=kind)


def test_old_doubled_days_are_left_out_and_recent_ones_are_all_counted():
    old = table(Close=CLOSE) + f"{DAYS[3]:%F},7\n{DAYS[9]:%F},7\n"
    equity = only(old)
    assert len(equity.history) == 298
    assert "2 days have two" in str(*equity.notes)
    with pytest.raises(InputError, match="3 days have two"):
        read(old + f"{DAYS[200]:%F},7")
