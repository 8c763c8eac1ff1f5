"""Made-up filings in the form of the SEC's replies. Amounts and counts are given in millions."""

import json
from datetime import date, timedelta

COVER = "EntityCommonStockSharesOutstanding"
AVERAGE = "WeightedAverageNumberOfSharesOutstandingBasic"
PLAIN = {"Assets": 5000, "Liabilities": 3000, "LiabilitiesCurrent": 1000}
DEBT = {"DebtCurrent": 200, "LongTermDebtNoncurrent": 800}


def filing(end, shares=100, debt=DEBT, form="10-Q", days=40, unit="USD", split=None, **tags):
    """Filed `days` after the period's end, with a cover that is dated five days before that."""
    filed = date.fromisoformat(end) + timedelta(days)
    about = {"accn": f"0000000042-{filed:%y-%m%d}00", "form": form, "filed": str(filed)}
    facts = [
        (tag, "shares" if tag == AVERAGE else unit, {"end": end, "val": value * 1e6, **about})
        for tag, value in (PLAIN | debt | tags).items()
        if value is not None
    ]
    for count in shares if isinstance(shares, list) else [shares] * (shares is not None):
        cover = {"end": str(filed - timedelta(5)), "val": count * 1e6, **about}
        facts.append((COVER, "shares", cover))
    if split:
        ratio = {"end": end, "val": split, **about}
        facts.append(("StockholdersEquityNoteStockSplitConversionRatio1", "pure", ratio))
    return facts


def company_facts(*filings, cik=42, name="Acme Corporation"):
    facts = {}
    for tag, unit, fact in (each for facts in filings for each in facts):
        concept = facts.setdefault("dei" if tag == COVER else "us-gaap", {}).setdefault(tag, {})
        concept.setdefault("units", {}).setdefault(unit, []).append(fact)
    return json.dumps({"cik": cik, "entityName": name, "facts": facts}).encode()
