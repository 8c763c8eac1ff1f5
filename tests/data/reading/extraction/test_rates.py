import io
import math
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from data.errors import InputError
from data.notices import Kind
from data.rates.curve import merged
from data.reading import ChoiceNeeded, Overrides, read_file

DAY = date(2024, 1, 16)


def read_rates(name, content, unit=None, **overrides):
    return read_file(name, content, Overrides(unit=unit, **overrides), "rates")


def read(text, unit=None):
    return read_rates("rates.csv", text.replace("@", str(DAY)).encode(), unit)


@pytest.mark.parametrize(
    ("name", "column", "tenor"),
    [
        ("fred_DGS1_new_header", "DGS1", 1),
        ("fred_DGS1_old_header", "DGS1", 1),
        ("treasury_par_yield_2000", "3 Mo", 0.25),
        ("treasury_par_yield_2023", "10 Yr", 10),
        ("treasury_par_yield_2025", "1.5 Month", 0.125),
        ("treasury_par_yield_2026", "30 Yr", 30),
    ],
)
def test_a_treasury_yield_grows_money_as_its_half_yearly_coupon_does(shared, name, column, tenor):
    path = shared / f"data/rates/{name}.csv"
    file = read_rates(path.name, path.read_bytes())
    (curve,) = file.curves
    quotes = pd.read_csv(path, index_col=0, parse_dates=True, na_values=".")[column].dropna()
    growth = [math.exp(curve.on(day).at(tenor)) for day in quotes.index.date]
    np.testing.assert_allclose(growth, (1 + quotes / 200) ** 2, rtol=1e-13)
    assert (curve.currency, file.warnings) == ("USD", ())


def test_the_ecbs_spot_rates_are_taken_as_they_are(shared):
    path = shared / "data/rates/ecb_yield_curve_csvdata.csv"
    (curve,) = read_rates(path.name, path.read_bytes()).curves
    quotes = pd.read_csv(path, index_col="DATA_TYPE_FM")["OBS_VALUE"]
    rates = curve.on(curve.last_date)
    assert (curve.currency, rates.tenors) == ("EUR", (0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20))
    assert [rates.at(0.5), rates.at(10)] == list(quotes[["SR_6M", "SR_10Y"]] / 100)


@pytest.mark.parametrize("name", ["rates/us_1y_risk_free.csv", "us_financials/risk_free.csv"])
def test_a_long_table_of_fractions_needs_no_question(shared, name):
    path = shared / "data" / name
    (curve,) = read_rates(path.name, path.read_bytes()).curves
    assert curve.currency == ""
    np.testing.assert_allclose(curve.values[:, 0], pd.read_csv(path)["RF"], rtol=1e-12)


def test_the_yields_of_2021_in_percent_are_not_taken_for_fractions(shared):
    yields = pd.read_csv(shared / "data/rates/fred_DGS1_new_header.csv", index_col=0)["DGS1"]
    with pytest.raises(ChoiceNeeded, match="could be"):
        read(yields["2021-01":"2021-09"].rename("rate").to_csv())


def test_series_that_are_not_treasury_yields_are_refused(shared):
    path = shared / "data/rates/fredgraph_multi_series.csv"
    with pytest.raises(InputError, match=r'No column holds risk-free rates.*"FEDFUNDS".*DGS1'):
        read_rates(path.name, path.read_bytes())


@pytest.mark.parametrize(
    ("text", "currency", "at_five_years"),
    [
        ("Date,rate\n@,4.25", "", 0.0425),
        ("Date,rate\n@,0.0425", "", 0.0425),
        ("Date,rate\n@,0.04%", "", 0.0004),
        ("Date,Rate (%)\n@,0.04", "", 0.0004),
        ("Date,rate\n@,-0.55", "", -0.0055),
        ("@,4.25", "", 0.0425),
        ("Our curve\n\nDatum;Zins EUR\n16.01.2024;2,75", "EUR", 0.0275),
        ("Date,GBP\n20240116,4.5", "GBP", 0.045),
        ("Date,6M,1Y,9Y\n@,1,2,4", "", 0.03),
        ("Date,1 Yr,9 Yr\n@,2,4", "", 0.03),
        ("date,currency,tenor,rate\n@,chf,1Y,2\n@,chf,9,4", "CHF", 0.03),
        ("date,Maturity (months),yield\n@,12,2\n@,108,4", "", 0.03),
        ("DATE,Spot (YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_5Y)\n@,0.03", "EUR", 0.0003),
        ("DATE,DGS6MO,DGS5\n@,.,0.04", "USD", math.log(1.0002**2)),
    ],
)
def test_tables_that_analysts_make(text, currency, at_five_years):
    file = read(text)
    (curve,) = file.curves
    assert (curve.currency, file.warnings) == (currency, ())
    assert curve.on(DAY).at(5) == pytest.approx(at_five_years)


def test_a_workbook_gives_a_curve_for_each_currency():
    content = io.BytesIO()
    table = pd.DataFrame({"Date": [DAY], "USD 1Y": [0.0475], "EUR 1Y": [0.0312]})
    table.to_excel(content, index=False)
    curves = read_rates("rates.xlsx", content.getvalue()).curves
    assert {each.currency: each.on(DAY).at(1) for each in curves} == {"EUR": 0.0312, "USD": 0.0475}


def test_a_doubtful_unit_is_asked_and_the_answer_is_used():
    with pytest.raises(ChoiceNeeded, match=r"rates\.csv: A rate of 0\.04 could be 0\.04% or 4%"):
        read("Date,rate\n@,0.04")
    assert read("Date,rate\n@,0.04", "fraction").curves[0].on(DAY).at(1) == 0.04
    assert read("Date,rate\n@,0.04", "percent").curves[0].on(DAY).at(1) == 0.0004
    assert read("Date,rate\n@,0.04%", "fraction").curves[0].on(DAY).at(1) == 0.0004


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,rate\n@,425", "row 2 would be 425%"),
        ("Date,rate\n@,4\n@,5", "two different rates, in row 2 and row 3"),
        ("Date,rate\n@,0.0425\n2024-01-17,4.26", "may mix percent and fractions"),
        ("Date,rate\n@,0.0425\n2024-01-17,1\n2024-01-18,0.0426", "may mix percent"),
        ("Date,rate,yield\n@,4,5", "second series"),
        ("Date,rate\n01/02/2024,4", "date order"),
        ("Date,Close\n@,41.5", "No column holds risk-free rates"),
        ("Date,rate\n@,n/a", "No row has both"),
        ("Date,tenor,rate\n@,long,4", "not a tenor"),
        ("tenor,rate\n1Y,4", "No dated rows"),
        ("KEY,TIME_PERIOD,OBS_VALUE\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.IF_1Y,@,2", "no spot rate"),
        ("Date,5 YR,7 YR,10 YR,20 YR,30 YR\n@,1.7,1.7,1.8,1.9,2", "real yields"),
        ("", "empty"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_left_out_is_said():
    unused, skipped = read("Date,rate,VIX\n@,4,13\n2024-01-17,four,14\nMean,4,13").warnings
    assert skipped.kind is Kind.SKIPPED_CELLS
    assert skipped.cause.endswith("2, first in row 3.")
    assert unused.cause == "Not used: VIX."


def test_the_ten_year_rate_holds_when_only_the_one_year_yield_goes_on(shared):
    paths = [
        shared / f"data/rates/{name}.csv"
        for name in ("treasury_par_yield_2023", "fred_DGS1_new_header")
    ]
    (curve,) = merged(read_rates(path.name, path.read_bytes()).curves[0] for path in paths)
    quotes = pd.read_csv(paths[0], index_col=0, parse_dates=True)["10 Yr"].sort_index()
    week_later = quotes.index[-1].date() + timedelta(7)
    assert math.exp(curve.on(week_later).at(10)) == pytest.approx((1 + quotes.iloc[-1] / 200) ** 2)


def test_a_new_maturity_on_each_row_is_refused():
    rows = "".join(f"@,{days}D,4.5\n" for days in range(1, 1002))
    with pytest.raises(InputError, match="over 1,000 series"):
        read(f"date,maturity,rate\n{rows}")
