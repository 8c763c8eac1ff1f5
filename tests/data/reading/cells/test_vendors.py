"""Each vendor's pair of files is of a company worth 4 billion that owes 5.2 billion."""

from datetime import date

import pytest

from data.issuers.debt import debt_on
from data.issuers.issuer import Split
from data.issuers.repairs import market_caps
from tests.data.reading.files import DAYS, issuers, only, read, text_file

FUNDQ = "gvkey,datadate,rdq,tic,dlcq,dlttq,ltq,mkvaltq\n001,2023-09-30,2023-11-01,A,900,4300,9e3,1"
EXPORTS = {
    "CRSP": ("PERMNO,date,TICKER,PRC,SHROUT", "7,{d},A,-40,100000", FUNDQ),
    "CRSP CIZ": ("PERMNO,DlyCalDt,Ticker,DlyPrc,DlyCap", "7,{d},A,40,4000000", FUNDQ),
    "Compustat daily": (
        "gvkey,iid,datadate,tic,cshoc,prccd",
        "001,01,{d},NEW,100000000,40",
        "gvkey,datadate,fyear,indfmt,tic,dlc,dltt,lt\n1,2022-12-31,2022,FS,OLD,,1,9\n"
        "1,2022-12-31,2022,INDL,OLD,900,4300,9000",
    ),
    "SimFin": (
        "Ticker;SimFinId;Date;Close;Adj. Close;Shares Outstanding",
        "A;7;{d};40;39;100000000",
        "Ticker;SimFinId;Fiscal Year;Report Date;Publish Date;Restated Date;Shares (Basic);"
        "Short Term Debt;Long Term Debt\nA;7;2023;2023-09-30;2023-11-01;2024-11-01;9;9e8;43e8",
    ),
    "Datastream": (
        "Name,A - MARKET VALUE,A - FREE FLOAT,B - MARKET VALUE",
        "{d},4000,80,1",
        "Name,A - SHORT TERM DEBT & CURRENT PORT,A - LONG TERM DEBT\n2023,900000,4300000",
    ),
    "Datastream codes": ("Code,A(MV)", "{d},4000", "DSCD,Date,WC03255\nA,2023-09-30,5200000"),
    "CSMAR": (
        "Stkcd,Trddt,Clsprc,Dsmvosd,Dsmvtll\n证券代码,交易日期,日收盘价,日个股流通市值,日个股总市值\n"
        "没有单位,没有单位,元/股,千元,千元",
        "000001,{d},40,1,4000000",
        "Stkcd,Accper,Typrep,A002101000,A002125000,A002201000,A002203000\n"
        "1,2023-09-30,A,5e8,4e8,43e8,\n1,2023-09-30,B,1,1,1,1",
    ),
    "Wind": (
        "S_INFO_WINDCODE,TRADE_DT,S_VAL_MV,S_DQ_MV",
        "1.SZ,{d:%Y%m%d},400000,1",
        "S_INFO_WINDCODE,ANN_DT,REPORT_PERIOD,STATEMENT_TYPE,ST_BORROW,LT_BORROW,BONDS_PAYABLE\n"
        "1.SZ,20231101,20230930,408001000,9e8,4e9,3e8\n1.SZ,20231101,20230930,408006000,1,1,1",
    ),
    "Tushare": (
        "ts_code,trade_date,close,total_mv,circ_mv",
        "1.SZ,{d:%Y%m%d},40,400000,1",
        "ts_code,ann_date,f_ann_date,end_date,st_borr,lt_borr,bond_payable,total_liab,update_flag\n"
        + "1.SZ,20231101,20231101,20230930,9e8,4e9,3e8,9e9,0\n" * 2,
    ),
    "Chinese units": (
        "日期,代码,总市值(亿元)",
        "{d},A,40",
        "代码,短期借款(万元),长期借款(万元)\nA,9e4,43e4",
    ),
    "Yahoo": (
        "Date,A Market cap (m)",
        "{d},4000",
        "name,09/30/2023,06/30/2023\nTotalLiabilitiesNetMinorityInterest,9e9,9e9\n"
        "TotalDebt,52e8,1\nNetDebt,1,1",
    ),
    "Alpha Vantage": (
        "Date,Market cap (m)",
        "{d},4000",
        "fiscalDateEnding,currentDebt,shortTermDebt,longTermDebt,shortLongTermDebtTotal\n"
        "2023-09-30,None,9e8,4e9,52e8",
    ),
}


@pytest.mark.parametrize(("header", "row", "debt"), EXPORTS.values(), ids=EXPORTS)
def test_equity_and_debt_come_to_one_unit(header, row, debt):
    found = issuers(read(text_file(header, row), "A.csv"), read(debt, "A_debt.csv"))
    issuer = next(iter(found.values()))
    assert market_caps(issuer)[1][-1] * issuer.scale == pytest.approx(4e9)
    assert debt_on(issuer, date(2030, 1, 1), 45).amount * issuer.scale == pytest.approx(5.2e9)
    assert issuer.notes == ()


def lengths(header, *rows):
    days = (f"{row},2024-01-{day:02},5" for row, days in rows for day in days)
    found = issuers(read("\n".join([f"{header},date,close", *days])))
    return {name: len(issuer.history) for name, issuer in found.items()}


def test_a_permanent_identifier_outlasts_a_ticker():
    rows = ("1,OLD", (2, 3)), ("1,NEW", (4, 5)), ("1,", (8,)), ("2,OLD", (9, 10))
    assert lengths("permno,ticker", *rows) == {"NEW": 5, "OLD": 2}
    assert lengths("permno,ticker", ("1,X", (2,)), ("2,X", (3, 4))) == {"X (1)": 1, "X": 2}


def test_two_classes_of_one_company_stay_apart():
    assert lengths("gvkey,tic", ("1,A", (2, 3)), ("1,B", (2, 3))) == {"A": 2, "B": 2}


def test_a_new_isin_parts_nothing_and_an_old_one_joins_a_new_name():
    rows = ("I1,OLD", (2,)), ("I2,OLD", (3,)), ("I2,NEW", (4,))
    assert lengths("isin,issuer", *rows) == {"NEW": 3}


def test_a_code_joins_names_unless_several_hold_it_at_once():
    assert lengths("id,ticker", ("7,OLD", (2,)), ("7,NEW", (3,))) == {"NEW": 2}
    rows = ("7,A", (2,)), ("7,B", (2, 3)), ("7,C", (4,))
    assert lengths("code,ticker", *rows) == {"A": 1, "B": 2, "C": 1}


def test_debt_under_an_earlier_ticker_is_found():
    history = read("permno,ticker,date,close\n1,OLD,2024-01-02,5\n1,NEW,2024-01-03,5")
    other = read(text_file("Date,Z", "{d},{v}"))
    assert issuers(history, other, read("issuer,debt\nOLD,7\nZ,1"))["NEW"].debt == 7


def test_a_gvkey_is_not_a_permno_with_the_same_digits():
    history = read("permno,date,prc\n12345,2024-01-02,5\n2,2024-01-02,5")
    assert issuers(history, read("gvkey,debt\n012345,7\n9,1"))["12345"].debt is None


@pytest.mark.parametrize(("none", "cell"), [("0.0", "0.1"), ("1", "1:10"), ("", "1-for-10")])
def test_declared_splits_reach_the_issuer(none, cell):
    rows = [f"{day},5,{cell if day == DAYS[1] else none}" for day in DAYS]
    text = "\n".join(["Date,Close,Stock Splits", *rows])
    assert issuers(read(text))["acme"].splits == (Split(DAYS[1], 0.1),)


def test_a_code_page_is_chosen_under_which_the_headers_are_known():
    equity = only(text_file("日付,終値", "{d},{v}").encode("cp932"))
    assert (equity.name, equity.history.kind) == ("acme", "price")
