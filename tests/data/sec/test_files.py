"""Company facts as a file, beside a history that is a file too."""

import gzip
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from data.books.book import Book
from data.books.editing import edited
from data.errors import NotScorable
from data.importing.merging import merge
from data.issuers.debt import debt_on
from data.issuers.issuer import Split
from data.issuers.provenance import current_sources, summed_up
from data.issuers.repairs import market_caps
from data.reading import read_file
from data.storage.book_file import read_book, write_book
from tests.builders import business_days, make_issuer
from tests.data.sec.filings import AVERAGE, company_facts, filing

DAYS = business_days(400)  # 2023-01-02 to 2024-07-12
ENDS = ["2022-09-30", "2023-03-31", "2023-09-30", "2024-03-31"]
APRIL, JUNE, DECEMBER = date(2023, 4, 3), date(2023, 6, 1), date(2023, 12, 1)
SPLIT = Split(date(2023, 8, 15), 4)
AT_TEN = np.full(400, 10.0)
UNADJUSTED = np.where(np.datetime64(SPLIT.day) > DAYS, 40.0, 10.0)


def prices(values=AT_TEN, **fields):
    return make_issuer("ACME", values=values, **{"kind": "price", "debt": None, **fields})


def joined(issuer, *filings):
    reading = read_file("acme.json.gz", gzip.compress(company_facts(*filings)))
    return merge([issuer], [reading]).issuers[0]


def counted(issuer, counts, **options):
    return joined(issuer, *(filing(e, n, **options) for e, n in zip(ENDS, counts, strict=True)))


def cap(issuer, day):
    try:
        return round(market_caps(issuer, day)[1][-1], 6)
    except NotScorable:
        return None


def said(issuer):
    return " ".join(map(str, issuer.notes))


def test_each_figure_counts_from_its_filing_and_names_it():
    later = filing("2023-03-31", 120, LongTermDebtNoncurrent=1300)
    issuer = joined(prices(), filing("2022-09-30"), later, filing("2024-03-31", 125))
    days = date(2023, 5, 9), date(2023, 5, 10)
    assert [(debt_on(issuer, day, 0).amount, cap(issuer, day)) for day in days] == [
        (1000, 1000),
        (1500, 1200),
    ]
    assert np.ptp(market_caps(issuer, JUNE)[1]) == 0  # a share issue is no return
    assert (issuer.unit, issuer.currency, issuer.shares, said(issuer)) == (
        "millions",
        "USD",
        125,
        "",
    )
    named = [s.figure for s in current_sources(issuer) if "10-Q 0000000042-23-051000" in s.origin]
    assert named == ["Balance sheet", "Share count"]
    assert [source.figure for source in summed_up(issuer.sources)] == ["Filings"]
    assert read_book(write_book(Book((issuer,)))).issuers == (issuer,)


@pytest.mark.parametrize(
    ("issuer", "counts", "options", "expected"),
    [
        (prices(splits=(SPLIT,)), [100, 110, 440, 440], {}, [4000, 4400, 4400]),
        (prices(UNADJUSTED, splits=(SPLIT,)), [100, 110, 440, 440], {}, [4000, 4400, 4400]),
        (prices(), [100, 110, 440, 440], {"split": 4}, [4000, 4400, 4400]),
        (prices(), [400, 440, 110, 110], {"split": 4}, [1000, 1100, 1100]),
        (prices(UNADJUSTED), [100, 110, 440, 440], {"split": 4}, [None, None, 4400]),
        (prices(), [100, 110, 440, 440], {}, [None, None, 4400]),
        (prices(), [100, 110, 11, 11], {}, [None, None, 110]),
        (prices(), [100, 110e6, 120, 120], {}, [1000, 1000, 1200]),
        (prices(), [100, None, 120, 120], {}, [1000, None, 1200]),
        # A cover of a few days before a split may be on either basis.
        (prices(splits=(Split(date(2023, 5, 9), 4),)), [100, 400, 400, 400], {}, [4000] * 3),
    ],
)
def test_counts_are_on_the_basis_of_the_prices_or_not_used(issuer, counts, options, expected):
    issuer = counted(issuer, counts, **options)
    assert [cap(issuer, day) for day in (APRIL, JUNE, DECEMBER)] == expected
    assert ("no split that fits" in said(issuer)) == (expected[0] is None)


@pytest.mark.parametrize(
    ("issuer", "filings", "reason"),
    [
        (prices(), [filing(ENDS[0]), filing(ENDS[3], None)], "no single count"),
        (prices(), [filing(ENDS[3], [80, 20])], "no single count"),
        (prices(), [filing(ENDS[3], 70, **{AVERAGE: 100})], "no single count"),
        (prices(), [filing(ENDS[3], form="20-F")], "foreign filer"),
        (prices(), [filing(ENDS[0])], "stale"),
        (prices(), [filing(ENDS[3]), filing("2024-09-30", 400, split=4)], "after the last price"),
        (prices(shares=25, unit="millions"), [filing(ENDS[3])], "the issuer has 25 million"),
        (prices(kind="unlabelled", unit="millions"), [filing(ENDS[3])], "holds prices"),
    ],
)
def test_a_doubtful_count_is_not_used(issuer, filings, reason):
    after = joined(issuer, *filings)
    assert (after.shares, after.share_counts) == (issuer.shares, ())
    assert reason in said(after)


def test_a_count_goes_stale_while_a_company_does_not_file():
    issuer = joined(prices(), filing("2022-03-31"), filing(ENDS[3]))
    assert (cap(issuer, JUNE), cap(issuer, DECEMBER)) == (1000, None)


def test_typed_figures_win_and_survive_another_import():
    typed = edited(counted(prices(), [100, 110, 120, 130]), shares=200.0, debt=700.0)
    again = counted(typed, [100, 110, 120, 130])
    assert cap(typed, JUNE) == cap(again, JUNE) == 2000
    assert debt_on(again, JUNE, 0).amount == 700
    unused = {source.figure for source in current_sources(typed) if "SEC" in source.origin}
    assert unused == {"Balance sheet, not used", "Share count, not used"}


def test_a_newer_file_replaces_the_count_of_an_older_one():
    issuer = counted(joined(prices(), filing(ENDS[2], 100)), [100, 100, 100, 130])
    assert (issuer.shares, len(issuer.balance_sheets)) == (130, 4)


def test_debt_takes_the_unit_of_the_market_caps_or_waits_for_it():
    caps = make_issuer("ACME", unit="thousands")
    assert debt_on(joined(caps, filing(ENDS[0])), JUNE, 0).amount == 1_000_000
    unknown = joined(replace(caps, unit=""), filing(ENDS[0]))
    assert (unknown.debt, unknown.balance_sheets) == (1500, ())
    assert "what unit" in said(unknown)


def test_another_currency_and_a_bank():
    foreign = joined(prices(currency="USD"), filing(ENDS[3], unit="CNY"))
    assert not foreign.balance_sheets and "they are in CNY and the equity is in USD" in said(
        foreign
    )
    bank = joined(prices(), filing(ENDS[0], Deposits=2000))
    assert debt_on(bank, JUNE, 0).amount == 3000


@pytest.mark.parametrize(
    "fields", [{"company": "ACME Corporation"}, {"identifiers": (("cik", "42"),)}]
)
def test_a_file_finds_its_issuer_among_others(fields):
    book = [make_issuer("A", unit="millions"), make_issuer("B", unit="millions", **fields)]
    reading = read_file("CIK0000000042.json", company_facts(filing(ENDS[0])))
    assert merge(book, [reading]).updated == ("B",)
