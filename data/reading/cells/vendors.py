"""Vendors' exports: how each is known, and what its own headers and units are.

docs/vendors.md says what each entry was checked against.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Vendor:
    """A table is this vendor's if a whole cell near its top or left edge matches `sign`.

    `headers` gives each field's headers, the best first. Those joined by "+" are added up.
    `scales` are the units of the fields, where "debt" stands for each kind of debt. Where a table
    has several versions of a report, the rows that say what `versions` does are read.
    """

    name: str
    sign: str
    headers: dict[str, str]
    scales: dict[str, float] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    currency: str = ""
    corners: tuple[str, ...] = ()  # what it writes over a first column of dates or years
    signs_midpoints: bool = False  # a price below zero is the midpoint of bid and ask
    gives_whole_units: bool = False  # price × shares is brought to whole units


VENDORS = (
    Vendor(
        "CRSP",
        r"(?i)permno|prc|shrout|caldt|dly(prc|cap|caldt|close)|mth(prc|cap|caldt)",
        {
            "date": "dlycaldt, mthcaldt, caldt",
            "company": "comnam, issuernm, securitynm",
            "price": "prc, dlyprc, dlyclose, mthprc",
            "market_cap": "dlycap, mthcap",
            "shares": "shrout",
        },
        {"market_cap": 1e3, "shares": 1e3},
        currency="USD",
        signs_midpoints=True,
        gives_whole_units=True,
    ),
    Vendor(
        "Compustat daily",
        r"(?i)prccd|cshoc",
        {"price": "prccd", "shares": "cshoc", "currency": "curcdd"},
        {"shares": 1},
    ),
    Vendor(
        "Compustat",
        r"(?i)dlttq?|dlcq?|ltq|cshoq?|fyearq?|indfmt",
        {
            "published": "rdq, pdateq, pdate",
            "short_term_debt": "dlcq, dlc",
            "long_term_debt": "dlttq, dltt",
            "total_liabilities": "ltq, lt",
            "shares": "cshoq, csho",
            "currency": "curcdq, curcd",
            "other": "mkvalt, mkvaltq",
        },
        {"debt": 1e6, "shares": 1e6},
        {"indfmt": "INDL", "datafmt": "STD", "consol": "C"},
    ),
    Vendor(
        "SimFin",
        r"(?i)simfin ?id",
        {
            "shares": "shares outstanding, shares (basic)",
            "short_term_debt": "short term debt",
            "long_term_debt": "long term debt",
            "total_liabilities": "total liabilities",
            "other": "shares (diluted)",
        },
        {"debt": 1, "shares": 1},
    ),
    Vendor(
        "Datastream",
        r".+ - (MARKET VALUE|NUMBER OF SHARES|(TOTAL|LONG TERM|SHORT TERM) DEBT.*)"
        r"|.+\((MV|NOSH|WC\d{5})\)|(?i:dscd|nosh|wc0\d{4})",
        {
            "price": "p, up",
            "market_cap": "mv, market value",
            "shares": "nosh, number of shares",
            "total_debt": "wc03255, total debt",
            "short_term_debt": "wc03051, short term debt & current port",
            "long_term_debt": "wc03251, long term debt",
            "total_liabilities": "wc03351, total liabilities",
        },
        {"market_cap": 1e6, "shares": 1e3, "debt": 1e3},
        corners=("Name", "Code"),
    ),
    Vendor(
        "CSMAR",
        r"(?i)stkcd|trddt|accper",
        {
            "issuer": "stkcd",
            "date": "trddt, accper",
            "published": "declaredate",
            "price": "clsprc",
            "market_cap": "dsmvtll",
            "short_term_debt": "a002101000 + a002125000",
            "long_term_debt": "a002201000 + a002203000",
            "total_liabilities": "a002000000",
        },
        {"market_cap": 1e3, "debt": 1},
        {"typrep": "A"},
    ),
    Vendor(
        "Wind",
        r"(?i)s_info_windcode|s_val_mv|non_cur_liab_due_within_1y",
        {
            "issuer": "s_info_windcode",
            "date": "trade_dt, report_period",
            "published": "actual_ann_dt, ann_dt",
            "price": "s_dq_close, s_dq_close_today",
            "market_cap": "s_val_mv",
            "shares": "tot_shr_today",
            "short_term_debt": "st_borrow + non_cur_liab_due_within_1y + st_bonds_payable",
            "long_term_debt": "lt_borrow + bonds_payable",
            "total_liabilities": "tot_liab",
        },
        {"market_cap": 1e4, "shares": 1e4, "debt": 1},
        {"statement_type": "408001000"},
    ),
    Vendor(
        "Tushare",
        r"(?i)ts_code",
        {
            "issuer": "ts_code",
            "date": "trade_date, end_date",
            "published": "f_ann_date, ann_date",
            "market_cap": "total_mv",
            "short_term_debt": "st_borr + non_cur_liab_due_1y + st_bonds_payable",
            "long_term_debt": "lt_borr + bond_payable",
            "total_liabilities": "total_liab",
            "other": "amount",
        },
        {"market_cap": 1e4, "debt": 1},
        {"report_type": "1"},
    ),
    Vendor(
        # With spaces the same headers may come from the web page, which shows thousands.
        "Yahoo Finance",
        r"TotalLiabilitiesNetMinorityInterest",
        {
            "total_debt": "total debt",
            "short_term_debt": "current debt, current debt and capital lease obligation",
            "long_term_debt": "long term debt, long term debt and capital lease obligation",
            "total_liabilities": "total liabilities net minority interest",
            "shares": "ordinary shares number",
        },
        {"debt": 1, "shares": 1},
    ),
    Vendor(
        "Alpha Vantage or EODHD",
        r"shortLongTermDebtTotal",
        {
            "total_debt": "short long term debt total",
            "short_term_debt": "short term debt",
            "long_term_debt": "long term debt noncurrent, long term debt",
            "total_liabilities": "total liabilities, total liab",
            "shares": "common stock shares outstanding",
            "currency": "reported currency, currency symbol",
        },
        {"debt": 1, "shares": 1},
    ),
)
