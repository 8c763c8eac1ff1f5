"""The dashboard, with fakes in place of Yahoo and the SEC. It takes the dashboard's flags."""

import os

from cli import main
from tests.data.sec.fake import fake_sec
from tests.data.sec.filings import filing
from tests.data.yahoo.fake import Company, closes, fake_yahoo, report

SPLIT_DAY = "2025-03-03"


def company(prices, **fields):
    sheets = {"annual": {}, "quarterly": {"2025-06-30": report(15_000, 5000, 10_000, 20_000)}}
    return Company(closes=prices, counts={"2025-10-15": 200e6}, **sheets, **fields)


if __name__ == "__main__":
    # A day late, so that the split is offered as a repair and not taken out unasked.
    unadjusted = closes().where(closes().index > SPLIT_DAY, closes() / 190)
    with fake_yahoo(os.environ["JUMPCREDIT_DATA"]) as yahoo:
        yahoo.companies = {"ACME": company(unadjusted, splits={SPLIT_DAY: 1 / 190})}
        with fake_sec() as sec:
            debt = {"LongTermDebtNoncurrent": 11_000, "Liabilities": 20_000}
            sec.add("ACME", [filing("2025-06-30", 200, **debt)], bankruptcies=["2025-10-30"])
            main()
