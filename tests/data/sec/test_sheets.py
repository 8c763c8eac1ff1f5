import gzip
from datetime import date

import pandas as pd
import pytest

from data.errors import InputError
from data.sec.debts import debts_of
from data.sec.facts import read_filer
from data.sec.sheets import sheet_of
from tests.data.sec.filings import company_facts, filing

LONG, MATURING = "LongTermDebtNoncurrent", "LongTermDebtCurrent"
LOANS, PAPER = "ShortTermBorrowings", "CommercialPaper"
UNSPLIT = {"LiabilitiesCurrent": None}


def only(**options):
    return read_filer(company_facts(filing("2024-03-31", **options))).filings[0]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"DebtCurrent": 200, MATURING: 50, LONG: 800}, (1000, 200, 800)),
        ({"DebtCurrent": 20, MATURING: 50, LONG: 800}, (870, 70, 800)),
        ({LOANS: 90, PAPER: 80, MATURING: 50, LONG: 800}, (940, 140, 800)),
        ({LOANS: 753, MATURING: 750, LONG: 800}, (1553, 753, 800)),
        ({PAPER: 400, MATURING: 401, LONG: 800}, (1601, 801, 800)),
        ({"LongTermDebt": 850, MATURING: 50, LONG: 800}, (850, 50, 800)),
        ({"LongTermDebt": 2500, MATURING: 700}, (2500, 700, 1800)),
        ({"LongTermDebt": 700, MATURING: 700}, (700, 700, 0)),
        ({"LongTermDebt": 900}, (900, 0, 900)),
        ({MATURING: 2500, "LiabilitiesCurrent": 2900}, (2500, 2500, 0)),
        ({LONG: 0}, (0, 0, 0)),
        (
            {"SeniorNotes": 900, "SecuredDebt": 100, "LineOfCredit": 50, **UNSPLIT},
            (1050, None, None),
        ),
        ({"Borrowings": 1200}, (1200, None, None)),
    ],
)
def test_each_loan_counts_once(tags, expected):
    assert sheet_of(only(debt=tags), 1e6).amounts == (*expected, 3000)


ALL_LONG, TOTAL = "LongTermDebt", "DebtLongtermAndShorttermCombinedAmount"
NOTES_AND_LINE = {"SeniorNotes": 1600, "LineOfCredit": 400}
IFRS = {"LongtermBorrowings": 900, "ShorttermBorrowings": 150}


@pytest.mark.parametrize(
    ("tags", "debt", "is_in_doubt"),
    [
        # Long-term debt leaves out short-term borrowings, and includes what is maturing.
        ({ALL_LONG: 700, LOANS: 1050, **UNSPLIT}, 1750, False),
        ({ALL_LONG: 700, PAPER: 100, MATURING: 50, **UNSPLIT}, 800, False),
        ({ALL_LONG: 700, "DebtCurrent": 150, MATURING: 50, **UNSPLIT}, 800, False),
        ({ALL_LONG: 700, "DebtCurrent": 150, **UNSPLIT}, 850, True),
        ({ALL_LONG: 700, LONG: 650, LOANS: 100, **UNSPLIT}, 800, False),
        ({ALL_LONG: 850, LONG: 800, "DebtCurrent": 50, **UNSPLIT}, 850, False),
        ({"SeniorNotes": 700, LOANS: 100, **UNSPLIT}, 800, True),
        ({"LongTermNotesPayable": 700, LOANS: 100, **UNSPLIT}, 800, False),
        # A part is not added to its total.
        ({ALL_LONG: 2000, "UnsecuredDebt": 2000, **NOTES_AND_LINE, **UNSPLIT}, 2000, False),
        ({TOTAL: 2000, "UnsecuredDebt": 2000, **NOTES_AND_LINE, **UNSPLIT}, 2000, False),
        ({"UnsecuredDebt": 2000, "SecuredDebt": 300, **NOTES_AND_LINE, **UNSPLIT}, 2300, True),
        ({"UnsecuredDebt": 500, "SecuredDebt": 500, **UNSPLIT}, 1000, True),
        ({ALL_LONG: 2100, "UnsecuredDebt": 2100, **NOTES_AND_LINE, **UNSPLIT}, 2100, True),
        ({TOTAL: 900, ALL_LONG: 700, LOANS: 100, **UNSPLIT}, 900, False),
        ({"UnsecuredLongTermDebt": 900, "SeniorLongTermNotes": 900}, 900, False),
        ({"UnsecuredLongTermDebt": 900, "SeniorLongTermNotes": 600}, 1500, True),
        ({ALL_LONG: 1000, LONG: 1000, MATURING: 30, PAPER: 40}, 1000, True),
        ({ALL_LONG: 1000, LONG: 1000, MATURING: 30, LOANS: 40}, 1040, True),
        ({ALL_LONG: 1000, LONG: 1000, PAPER: 40}, 1040, False),
        ({ALL_LONG: 1000, LONG: 1000, MATURING: 30, "DebtCurrent": 70}, 1070, False),
        ({ALL_LONG: 1000, MATURING: 100}, 1100, True),
        ({TOTAL: 1000, LONG: 900, MATURING: 100, PAPER: 60}, 1060, True),
        ({TOTAL: 1000, LONG: 900, MATURING: 90, PAPER: 60}, 1000, True),
        ({TOTAL: 1000, LONG: 900, MATURING: 100, LOANS: 60}, 1060, False),
        ({TOTAL: 1010, LONG: 900, MATURING: 100}, 1000, False),
        # A total is no smaller than one of its parts.
        ({ALL_LONG: 300, **NOTES_AND_LINE, **UNSPLIT}, 2000, True),
        ({TOTAL: 300, LONG: 900}, 900, True),
        ({"DebtCurrent": 40, LOANS: 70, LONG: 800}, 870, False),
        ({"DebtCurrent": 0, PAPER: 70, LONG: 800}, 800, False),
        ({ALL_LONG: 669, MATURING: 42, LONG: 352}, 669, True),
        (IFRS, 1050, False),
        (IFRS | UNSPLIT, 1050, False),
        (IFRS | {"CurrentPortionOfLongtermBorrowings": 60}, 1110, False),
        (IFRS | {"CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings": 210}, 1110, False),
        (IFRS | {"Borrowings": 1110}, 1110, False),
    ],
)
def test_totals_and_parts(tags, debt, is_in_doubt):
    found = only(debt=tags)
    sheet = sheet_of(found, 1e6)
    assert sheet.total_debt == debt
    assert bool(debts_of(found).doubt) == is_in_doubt
    if sheet.long_term_debt is not None:
        assert sheet.short_term_debt + sheet.long_term_debt == debt


def test_mcdonalds_notes_are_not_added_to_its_balance_sheet(shared):
    (path,) = (shared / "data/sec_edgar/companyfacts").glob("*63908*")
    filings = read_filer(gzip.decompress(path.read_bytes())).filings
    (found,) = (each for each in filings if each.period_end == date(2025, 12, 31))
    assert sheet_of(found, 1e6).total_debt == 39_973


@pytest.mark.parametrize(
    ("tags", "reason"),
    [
        ({}, "need not mean that there is none"),
        ({PAPER: 0}, "need not mean that there is none"),
        ({"DebtCurrent": 200}, "not its larger long-term"),
        ({LOANS: 200, **UNSPLIT}, "not its larger long-term"),
        ({LONG: 800_000}, "above its total liabilities"),
        ({"Deposits": 2000, "LongTermDebt": 400, **UNSPLIT}, "bank"),
    ],
)
def test_a_debt_that_the_tags_do_not_give_is_not_zero(tags, reason):
    assert sheet_of(only(debt=tags), 1e6).total_debt is None
    assert reason in debts_of(only(debt=tags)).why_missing


def test_untagged_liabilities_are_what_the_owners_do_not_hold():
    equity = {"StockholdersEquity": 1500, "MinorityInterest": 300, "Liabilities": None}
    found = only(**equity, TemporaryEquityCarryingAmountAttributableToParent=100)
    assert sheet_of(found, 1e6).total_liabilities == 3100


def test_a_restatement_does_not_reach_back():
    first = filing("2024-03-31")
    amended = filing("2024-03-31", form="10-Q/A", days=90, Liabilities=4000)
    repeated = filing("2024-03-31", shares=None, days=131, Liabilities=4500)
    filer = read_filer(company_facts(repeated, filing("2024-06-30"), amended, first))
    sheets = [sheet_of(each, 1e6) for each in filer.filings]
    assert [(each.published, each.total_liabilities) for each in sheets] == [
        (date(2024, 5, 10), 3000),
        (date(2024, 8, 9), 3000),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"filings": {}}', "not the SEC's company facts"),
        (company_facts(filing("2024-03-31"))[:-30], "cut short"),
        (company_facts(), "no tagged balance sheet of Acme"),
    ],
)
def test_other_json_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read_filer(content)


def test_the_agreement_with_simfin_that_the_manual_gives(shared):
    folder = shared / "data/sec_edgar"
    filers = (read_filer(gzip.decompress(p.read_bytes())) for p in folder.glob("companyfacts/*"))
    filings = {(int(f.cik), str(each.period_end)): each for f in filers for each in f.filings}
    theirs = pd.read_csv(folder / "simfin_check.csv", index_col=["cik", "end"])
    theirs = theirs.filter(like="simfin").fillna(0)
    liabilities = debt = either_way = 0
    for key, (short, long, owed) in theirs.iterrows():
        sheet, found = sheet_of(filings[key], 1e6), filings[key]
        finance, operating = (found.value(f"{k}_leases") / 1e6 for k in ("finance", "operating"))
        agree = [
            (sheet.total_debt or 0) + leases == pytest.approx(short + long, rel=0.05)
            for leases in (0, finance, finance + operating)
        ]
        liabilities += sheet.total_liabilities == pytest.approx(owed, rel=0.05)
        debt, either_way = debt + agree[0], either_way + any(agree)
    # The 14 misses are Alphabet's (ten), GE's restatement, and AAR's and MiMedx's (unexplained).
    assert (len(theirs), liabilities, debt, either_way) == (415, 413, 380, 401)
