import numpy as np
import pytest

from data.issuers.repairs import market_caps
from tests.data.yahoo.fake import closes


@pytest.mark.parametrize("quoted", [100e6, 5e6], ids=["two classes", "depositary receipt"])
def test_the_whole_company_is_counted(issuer_of, quoted):
    issuer = issuer_of(info={"sharesOutstanding": quoted}, counts={"2025-10-01": quoted})
    assert issuer.shares == 200
    (note,) = issuer.notes
    assert "several share classes or a depositary receipt" in str(note)


def test_the_quoted_count_serves_when_it_gives_the_market_cap(issuer_of):
    assert issuer_of(info={"impliedSharesOutstanding": None}).shares == 200


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (
            {"info": {"impliedSharesOutstanding": None, "sharesOutstanding": 100e6}},
            "reports 100 million shares, but its market cap implies 200 million",
        ),
        ({"info": {"impliedSharesOutstanding": 500e6}}, "500 million and 200 million"),
        ({"info": {"impliedSharesOutstanding": 0, "sharesOutstanding": "Infinity"}}, "no shares"),
        ({"info": {"marketCap": None}}, "no market cap"),
        ({"currency": "GBp", "info": {"regularMarketPrice": 5000}}, "implies 20,000 million"),
        ({"splits": {"2025-10-01": 4}}, "The 4-for-1 split of 2025-10-01 is recent"),
        ({"ticker": "ACME-PB"}, "preferred share"),
    ],
    ids=[
        "one class only",
        "market cap of one class",
        "no count",
        "no market cap",
        "pounds marked as pence",
        "fresh split",
        "preferred",
    ],
)
def test_a_doubtful_count_is_asked_for(issuer_of, fields, reason):
    issuer = issuer_of(**fields)
    assert issuer.shares is None
    assert reason in str(issuer.notes[0])
    assert "the shares are yours to enter" in str(issuer.notes[0])


def test_a_split_makes_no_jump_and_no_warning_though_the_count_lags_it(issuer_of):
    counts = {"2024-10-01": 50e6, "2025-03-20": 50e6, "2025-04-10": 50e6, "2025-10-01": 200e6}
    issuer = issuer_of(splits={"2025-03-03": 4}, counts=counts)
    assert np.allclose(issuer.history.values * issuer.shares, closes() * 200)
    assert issuer.notes == ()


def test_a_share_issue_is_no_return_and_is_named_with_its_date(issuer_of):
    counts = {"2025-01-15": 120e6, "2025-04-15": 120e6, "2025-07-15": 200e6, "2025-10-15": 200e6}
    issuer = issuer_of(counts=counts)
    assert np.allclose(market_caps(issuer)[1], closes() * 200)
    (note,) = issuer.notes
    assert "120 million shares on 2025-04-15" in str(note)
    assert "too high" in str(note)


def test_one_stray_past_count_is_no_share_issue(issuer_of):
    counts = {"2025-01-15": 200e6, "2025-04-15": 20e6, "2025-10-15": 200e6}
    assert issuer_of(counts=counts).notes == ()


def test_a_note_says_when_past_counts_could_not_be_checked(yahoo, issuer_of):
    assert "no past share counts" in str(issuer_of(counts={}).notes[0])
    yahoo.overrides["symbol=ACME&period1"] = 400, {"finance": {"error": {"code": "Bad Request"}}}
    assert "no past share counts" in str(issuer_of().notes[0])
