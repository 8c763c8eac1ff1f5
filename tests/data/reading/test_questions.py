"""Where a doubt could change a figure the reader asks, and each answer gives the right one."""

from datetime import date

import pandas as pd
import pytest

from data.errors import InputError
from data.importing.merging import merge
from data.issuers.debt import debt_on
from data.issuers.repairs import market_caps
from data.rates.curve import merged
from data.reading import ChoiceNeeded
from tests.data.reading.files import issuers, read, text_file, workbook
from tests.data.reading.formats.test_wrappings import zipped

CAPS = read(text_file("Date,A,B,C", "{d},{v},7,8"), "market cap.csv")
MAY, JUNE = date(2024, 5, 20), date(2024, 6, 20)


def asked(text, purpose="auto", **overrides):
    with pytest.raises(ChoiceNeeded) as question:
        read(text, role=purpose, **overrides)
    return question.value


def defaults(text, **overrides):
    found = issuers(CAPS, read(text, role="defaults", **overrides))
    return {name: each.default_date for name, each in found.items() if each.default_date}


@pytest.mark.parametrize(
    ("header", "bad", "other"),
    [("reason", "574", "233"), ("Syy", "02", "01"), ("Kuvaus", "Chapter 11", "Merger")],
)
def test_reasons_beside_default_dates(header, bad, other):
    text = f"issuer,default date,{header}\nA,{MAY},{bad}\nB,{JUNE},{other}"
    question = asked(text, "defaults")
    assert defaults(text, columns=((f"default_flag:{bad}", header),)) == {"A": MAY}
    assert defaults(text, columns=question.answers["Every row is a default"]) == {
        "A": MAY,
        "B": JUNE,
    }


def test_kinds_of_default_raise_no_question():
    text = f"issuer,date,type,loss\nA,{MAY},Chapter 11,4\nB,{JUNE},Missed payment,5"
    assert defaults(text) == {"A": MAY, "B": JUNE}


def test_several_dates_in_a_list_of_defaults():
    text = f"issuer,Alku,Loppu\nA,{JUNE},{MAY}"
    assert defaults(text, columns=asked(text, "defaults").answers["Loppu"]) == {"A": MAY}


def test_a_default_is_matched_by_the_companys_name_or_reported():
    names = read("issuer,company name\nA,Acme plc")
    text = f"ticker,name,default date\n,Acme plc,{MAY}\nB,Beta,{JUNE}\n,,{MAY}"
    reading = read(text, role="defaults")
    found = issuers(CAPS, reading, names)
    assert [each.default_date for each in found.values()] == [MAY, JUNE, None]
    assert "Rows with no issuer were left out: 1, first in row 4" in str(*reading.warnings)


def test_a_failure_before_the_history_is_another_companys():
    reading = read(f"issuer,date\nA,2011-07-18\nA,{MAY}\nB,2011-07-18", role="defaults")
    a, b, _ = issuers(CAPS, reading).values()
    assert (a.default_date, b.default_date) == (MAY, None)
    assert "before the history starts" in str(*b.notes)


def classes(header, one, other):
    rows = [f"2024-01-02,{one},100", f"2024-01-03,{one},110", f"2024-01-04,{one},121"]
    return "\n".join([header, *rows, f"2024-01-03,{other},50", f"2024-01-04,{other},45"])


def test_a_second_class_of_share():
    text = classes("date,cik,ticker,market cap", "7,A", "7,B")
    assert asked(text).choices == ("add", "apart")
    assert list(issuers(read(text, share_classes="apart"))) == ["A", "B"]
    (a,) = issuers(read(text, share_classes="add"), read("issuer,debt\nB,5\nZ,1")).values()
    assert (a.history.values.tolist(), a.debt) == ([100, 160, 166], 5)
    # The new class is no return: the first day's is A's 10%.
    assert market_caps(a)[1] == pytest.approx([160 / 1.1, 160, 166])


@pytest.mark.parametrize(
    ("header", "one", "other"),
    [
        ("date,permco,permno,shrout,prc", "9,1,1", "9,2,2"),
        ("datadate,gvkey,iid,cshoc,prccd", "9,01,1000", "9,02,2000"),
    ],
)
def test_a_vendors_classes_are_added_unasked(header, one, other):
    (a,) = issuers(read(classes(header, one, other))).values()
    assert a.history.values[-1] * a.scale == 121_000 + 90_000


def rate(text, maturity=5, **overrides):
    (curve,) = read(text, role="rates", **overrides).curves
    return curve.on(curve.last_date).at(maturity)


def test_a_tenor_in_a_code():
    text = "date,XYAG2D,XYAG10D\n2024-01-02,2,4"
    assert "may hold a tenor" in str(asked(text, "rates"))
    columns = ("rate:2Y", "XYAG2D"), ("rate:10Y", "XYAG10D")
    assert rate(text, 6, columns=columns) == pytest.approx(0.03)
    assert rate("date,USD2Y,USD10Y\n2024-01-02,2,4", 6) == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("step", "figure", "unit", "yearly"),
    [("B", 0.02, "percent-a-day", 0.0504), ("ME", 0.55, "percent-a-month", 0.066)],
)
def test_a_rate_that_may_be_a_return(step, figure, unit, yearly):
    days = pd.date_range("2024-01-01", periods=5, freq=step, name="Date")
    text = pd.DataFrame({"RF": figure}, days).to_csv()
    assert unit in asked(text, "rates").choices
    assert unit in asked(text, "rates", unit="percent").choices
    assert rate(text, unit=unit) == pytest.approx(yearly)
    assert rate(text, unit="percent-a-year") == pytest.approx(figure / 100)


def test_monthly_factors_are_annualised_and_their_yearly_table_is_left_out():
    months = "".join(f"2023{month:02},1.5,0.40\n" for month in range(1, 13))
    text = f"Factors\n\n,Mkt-RF,RF\n{months}\n Annual Factors\n,Mkt-RF,RF\n2023,20,4.9"
    assert rate(text) == pytest.approx(0.048)


@pytest.mark.parametrize("header", ["T10Y3M", "BAA10Y", "10Y minus 2Y", "5Y spread", "T5YIE"])
def test_other_series_are_no_rates(header):
    with pytest.raises(InputError, match="No column holds risk-free rates"):
        read(f"date,{header}\n2024-01-02,0.6", role="rates")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("date,rate\n,bp\n2024-01-02,35", None),
        ("date,Korko\n2024-01-02,35", (("rate:5Y,bp", "Korko"),)),
        ("date,Aika,Korko\n2024-01-02,5,0.35%", (("rate", "Korko"), ("tenor", "Aika"))),
        ("tenor,2024-01-01,2024-01-02\n1Y,1%,0.25%\n9Y,1%,0.45%", None),
        (
            zipped({"a.csv": "date,5Y (%)\n2024-01,0.35", "b.csv": "date,CPI\n2024-01,9"}),
            None,
        ),
    ],
    ids=range(5),
)
def test_rates_take_the_same_path_as_any_table(text, columns):
    assert rate(text, columns=columns) == pytest.approx(0.0035)


def debt(*readings):
    a = issuers(read(text_file("Date,A (m),B (m)", "{d},{v},7"), "market cap.csv"), *readings)["A"]
    return debt_on(a, date(2030, 1, 1), 45).amount


@pytest.mark.parametrize(
    "text",
    [
        "Issuer,Debt\n,EUR '000\nA,5200000",
        "Issuer,Date,Debt\nName,yyyy-mm-dd,000s\nA,2023-12-31,5200000",
        "Issuer,Short-term debt,Long-term debt\n,USD m,USD bn\nA,900,4.3",
    ],
)
def test_a_row_of_units_under_the_header(text):
    assert debt(read(text, "debt.csv")) == 5200


def test_a_workbook_of_one_companys_statements():
    content = workbook(
        {
            "Ratios-Annual": [("Date", "2022-12-31", "2023-12-31"), ("Market cap", 1, 2)],
            "Balance-Sheet-Annual": [("Date", "2022-12-31", "2023-12-31"), ("Debt", 1, 2)],
            "Balance-Sheet-Quarterly": [("Date", "2023-12-31", "2024-03-31"), ("Debt", 2, 5200)],
        }
    )
    reading = read(content, "a-financials.xlsx")
    assert (debt(reading), reading.histories) == (5200, ())


@pytest.mark.parametrize("header", ["Prior Rating,New Rating", "From,To", "Agency,Rating"])
def test_rating_actions_are_not_all_defaults(header):
    text = f"Issuer,Date,{header}\nA,{MAY},CCC,D\nB,{JUNE},BB-,BB\nC,{JUNE},CC,RD"
    answer = asked(text, "defaults").answers["Only D, RD"]
    assert defaults(text, columns=answer) == {"A": MAY, "C": JUNE}
    headed = text.replace("Date", "Default date")
    assert defaults(headed) == {"A": MAY, "B": JUNE, "C": JUNE}


def test_the_end_of_a_bankruptcy_is_no_default():
    text = f"Issuer,Date,Event\nA,{MAY},Chapter 11\nB,{JUNE},Emerged from bankruptcy"
    assert defaults(text, columns=asked(text, "defaults").answers["Only Chapter 11"]) == {"A": MAY}


def test_a_default_under_another_companys_name():
    names = read("issuer,company name\nA,Acme Inc\nB,Osmara plc")
    text = f'ticker,name,default date\n,"ACME, INC.",{MAY}\nB,Osman Ltd,{JUNE}'
    book = issuers(CAPS, names).values()
    merged = merge(list(book), [read(text, role="defaults")])
    a, b, _ = merged.issuers
    assert (a.default_date, b.company) == (MAY, "Osmara plc")
    assert "B is listed for Osman Ltd" in str(*merged.warnings)


def test_the_sum_of_classes_ends_with_the_last_day_that_has_them_all():
    text = classes("date,cik,ticker,market cap", "7,A", "7,B") + "\n2024-01-05,7,A,122"
    (a,) = read(text, share_classes="add").histories
    assert a.history.values.tolist() == [100, 160, 166]
    later = "".join(f"\n2024-01-{day},7,A,170" for day in range(10, 16))
    assert read(text + later, share_classes="add").histories[0].history.values[-1] == 170


@pytest.mark.parametrize(
    "text",
    [
        "date,DGS1,7Y swap rate\n2024-01-02,0.3503,6",
        "date,1Y (%),BBB corporate 5Y yield\n2024-01-02,0.35,6",
        "Date,Tenor,Rate,Unit\n2024-01-02,1Y,25,bp\n2024-01-02,9Y,0.45,%",
        "Date,Tenor,Rate (%)\n2024-01-02,1J,0.25\n2024-01-02,9J,0.45",
        "id,label\nV1,1 year %\nV2,9 year %\nV3,Real 5Y\n\ndate,V1,V2,V3\n2024-01-02,0.25,0.45,2",
        "Date,Tenor,Maturity Date,Rate (%)\n2024-01-02,5Y,2029-01-02,0.35",
        "Maturity\nyears:,1,9\n\n2024-01-02,0.25%,0.45%\n2024-01-03,0.25%,0.45%",
    ],
    ids=range(7),
)
def test_each_series_is_taken_for_what_the_file_says(text):
    assert rate(text) == pytest.approx(0.0035, rel=1e-4)


def test_a_class_without_a_day_keeps_its_last_market_cap():
    text = classes("date,cik,ticker,market cap", "7,A", "7,B").replace("01-03,7,B", "01-02,7,B")
    (a,) = read(text, share_classes="add").histories
    assert a.history.values.tolist() == [150, 160, 166]


def test_returns_of_classes_are_weighted_by_their_market_caps():
    (a,) = read(classes("date,cik,ticker,market cap", "7,A", "7,B"), share_classes="add").histories
    assert a.prices.values[2] / a.prices.values[1] == pytest.approx(166 / 160)


def test_a_series_in_a_legend_can_be_ignored():
    text = "id,label\nV1,1 year\nV2,9 year\n\ndate,V1,V2\n2024-01-02,2,4"
    assert rate(text, columns=(("ignore", "V1"),)) == pytest.approx(0.04)


@pytest.mark.parametrize("form", ["Yields in basis points\n\n{}", "{}\n\nAll in bp"])
def test_basis_points_outside_the_header(form):
    text = form.format("Date,1Y,5Y\n2024-01-02,7,12\n2024-01-03,7,12")
    assert "bp" in asked(text, "rates").choices
    assert rate(text, unit="bp") == pytest.approx(0.0012)


@pytest.mark.parametrize(
    ("title", "name"), [("Spreads over Treasuries\n", "a.csv"), ("", "real_yields.csv")]
)
def test_a_title_says_what_bare_tenors_are(title, name):
    text = f"{title}Date,1Y,5Y\n2024-01-02,1,2"
    with pytest.raises(InputError, match="No column holds risk-free rates"):
        read(text, name, "rates")
    assert rate(text, name=name, columns=(("rate", "5Y"),)) == pytest.approx(0.02)
    assert rate("Date,5Y\n2024-01-02,2", name="spreadsheet.csv") == pytest.approx(0.02)


def test_an_archive_of_one_history_by_year():
    years = {f"{y}.csv": f"date,ticker,market cap\n{y}-01-13,A,{y}" for y in (2023, 2022, 2024)}
    years = dict(sorted(years.items(), reverse=True))
    (a,) = issuers(read(zipped(years))).values()
    assert a.history.values.tolist() == [2022, 2023, 2024]


def test_an_archive_with_a_folder_for_each_issuer():
    files = {}
    for name, figure in (("A", 5), ("B", 7)):
        files[f"all/{name}/market_cap.csv"] = f"date,market cap\n2024-01-13,{figure}"
        files[f"all/{name}/balance_sheet.csv"] = f"Item,2023-12-31\nTotal debt,{figure}00"
    found = issuers(read(zipped(files))).values()
    figures = {e.name: (e.history.values[0], e.balance_sheets[0].total_debt) for e in found}
    assert figures == {"A": (5, 500), "B": (7, 700)}


def test_an_archive_with_a_file_for_each_tenor():
    files = {f"{years}.csv": f"date,{years}Y (%)\n2024-01-02,{years}" for years in (1, 9)}
    (curve,) = merged(read(zipped(files), role="rates").curves)
    assert curve.on(curve.last_date).at(5) == pytest.approx(0.05)


def test_a_second_sheet_of_the_same_tenors_is_left_out():
    sheets = {name: [("Date", "5Y (%)"), ("2024-01-02", n)] for n, name in enumerate("AB", 2)}
    assert rate(workbook(sheets)) == pytest.approx(0.02)


def test_an_archive_of_one_companys_statements():
    sheet = "Date,2022-12-31,2023-12-31\nDebt,1,{}"
    content = zipped({"A_cashflow.csv": sheet.format(9), "A_balance.csv": sheet.format(5200)})
    assert [each.name for each in read(content).details] == ["A_balance"]


def test_many_issuers_reports_beside_an_unknown_figure_are_debt():
    rows = [f"I{n},{date.fromordinal(738000 + n)},{n + 1},{n + 7}" for n in range(70)]
    assert len(read("\n".join(["issuer,date,debt,Muu", *rows])).details) == 70


def test_a_rating_that_is_also_the_name():
    assert issuers(CAPS, read("issuer,rating\nB,B\nC,A"))["B"].rating == "B"


def test_the_signature_that_release_2_gave_to_lines_by_year():
    lines = [
        f"{line} {y}"
        for line in ("Total current liabilities", "Long-term debt")
        for y in (2021, 2022)
    ]
    (table,) = read(",".join(["Issuer", *lines]) + "\nA,1,2,3,4").tables
    assert table.signature == "6653a0b85eae1e7b"


WIDE_CLASSES = "Date,ACME.A,ACME.B,BETA\n2024-01-02,100,50,7\n2024-01-03,110,45,8"


@pytest.mark.parametrize(
    ("choice", "caps"),
    [
        ("add", {"ACME.A": [150, 155], "BETA": [7, 8]}),
        ("apart", {"ACME.A": [100, 110], "ACME.B": [50, 45], "BETA": [7, 8]}),
    ],
)
def test_classes_of_share_side_by_side(choice, caps):
    assert asked(WIDE_CLASSES, share_classes="add").override == "value_kind"
    assert asked(WIDE_CLASSES, value_kind="market_cap").override == "share_classes"
    reading = read(WIDE_CLASSES, value_kind="market_cap", share_classes=choice)
    assert {each.name: each.history.values.tolist() for each in reading.histories} == caps
    assert not reading.warnings


@pytest.mark.parametrize("ticker", ["ACME-{}.ST", "ACME/{} US Equity"])
def test_classes_of_share_with_their_exchange(ticker):
    text = f"Date,{ticker.format('A')},{ticker.format('B')}\n2024-01-02,100,50"
    assert asked(text, value_kind="market_cap").override == "share_classes"


def test_two_columns_with_one_name_are_no_classes():
    reading = read(text_file("Date,ACME,Date,ACME", "{d},{v},{d},7"), value_kind="market_cap")
    assert [each.name for each in reading.histories] == ["ACME", "ACME"]


def test_classes_that_cannot_be_added_are_reported():
    reading = read(WIDE_CLASSES, value_kind="price", share_classes="add")
    assert len(reading.histories) == 3
    assert "No classes of share were added up" in str(*reading.warnings)


@pytest.mark.parametrize("role", ["rate", "rate:percent"])
def test_a_rate_set_by_hand_does_not_confirm_a_tenor_in_its_code(role):
    text = "date,FCMYGBAG2D\n2024-01-02,3.5"
    assert "may hold a tenor" in str(asked(text, "rates", columns=((role, "FCMYGBAG2D"),)))
    (curve,) = read(text, role="rates", columns=(("rate:2Y", "FCMYGBAG2D"),)).curves
    assert curve.tenors.tolist() == [2]


@pytest.mark.parametrize("items", [["Total Revenue"], ["Total Revenue", "Gross profit", "EPS"]])
def test_a_sheet_of_key_figures_is_not_the_debt_of_issuers(items):
    periods = ["For the period ending", "2022-12-31", "2023-12-31"]
    stats = [["Acme > Key Stats"], periods, *([item, 900, 950] for item in items)]
    content = workbook({"Key Stats": stats, "Balance Sheet": [periods, ["Total debt", 28, 35]]})
    (details,) = read(content, "acme.xlsx", "issuers").details
    assert [sheet.total_debt for sheet in details.balance_sheets] == [28, 35]
