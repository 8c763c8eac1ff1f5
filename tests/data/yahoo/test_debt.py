from datetime import date

import pytest

from analysis.scoring.assessment import assess
from data.errors import NotScorable
from data.issuers.debt import debt_on
from data.settings import Settings
from tests.data.yahoo.fake import closes, exchange_rate, report


def debt(issuer):
    return debt_on(issuer, date(2025, 10, 31), 45).amount


def assert_asked_for(issuer, reason):
    with pytest.raises(NotScorable):
        debt(issuer)
    assert reason in str(issuer.notes[-1])
    assert "the debt is yours to enter" in str(issuer.notes[-1])


def test_dollar_debt_of_a_share_in_pence_is_converted_at_each_period_end(yahoo, issuer_of):
    rates = {"2024-12-30": 0.8, "2025-06-30": 0.75, "2025-07-01": 0.7, "2025-10-31": 0.78}
    yahoo.companies["USDGBP=X"] = exchange_rate(rates)
    issuer = issuer_of(closes=closes(5000), currency="GBp")
    assert [sheet.total_debt for sheet in issuer.balance_sheets] == pytest.approx([2880, 3000])
    assert issuer.balance_sheets[-1].total_liabilities == pytest.approx(6750)
    shown = [source for source in issuer.sources if source.figure == "Exchange rate"]
    assert [source.dated for source in shown] == [date(2025, 6, 30), date(2024, 12, 30)]
    assert "1 USD = 0.75 GBP" in shown[0].origin
    assert "+4.0%" in str(issuer.notes[-1])


@pytest.mark.parametrize("has_rounded_pair", [True, False])
def test_a_tiny_or_missing_rate_is_taken_from_the_inverse_pair(yahoo, issuer_of, has_rounded_pair):
    if has_rounded_pair:
        yahoo.companies["IDRUSD=X"] = exchange_rate({"2025-06-30": 0.0001})
    yahoo.companies["USDIDR=X"] = exchange_rate({"2025-06-30": 16_000})
    assert debt(issuer_of(reports_in="IDR")) == pytest.approx(0.25)


def test_a_bad_tick_in_the_rate_is_passed_over(yahoo, issuer_of):
    rates = {"2025-06-26": 1.2, "2025-06-27": 1.2, "2025-06-30": 120}
    yahoo.companies["EURUSD=X"] = exchange_rate(rates)
    assert debt(issuer_of(reports_in="EUR")) == pytest.approx(4800)


def test_a_report_from_before_a_change_of_currency_is_converted_from_its_own(yahoo, issuer_of):
    yahoo.companies["EURUSD=X"] = exchange_rate({"2024-12-31": 1.1})
    issuer = issuer_of(report_currencies={"2024-12-31": "EUR"})
    assert [sheet.total_debt for sheet in issuer.balance_sheets] == pytest.approx([3960, 4000])


def test_a_rate_from_another_month_is_not_used(yahoo, issuer_of):
    yahoo.companies["EURUSD=X"] = exchange_rate({"2025-05-30": 1.1, "2025-07-01": 1.1})
    assert_asked_for(issuer_of(reports_in="EUR"), "no exchange rate from EUR to USD")


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"reports_in": "JPY"}, "when the debt was JPY 4,000 million"),
        ({"reports_in": None}, "no single currency"),
        ({"info": {"financialCurrency": "BRL"}}, "reports in BRL, but marks"),
        ({"annual": {}, "quarterly": {}}, "no debt figures"),
        ({"annual": {}, "quarterly": {"2025-06-30": report(None, None)}}, "missing"),
        ({"annual": {}, "quarterly": {"2025-06-30": report(500)}}, "less than its parts"),
        ({"quarterly": {"2025-06-30": report(0, 0, 0)}}, "reports no debt"),
    ],
)
def test_a_doubtful_debt_is_asked_for(issuer_of, fields, reason):
    assert_asked_for(issuer_of(**fields), reason)


def test_both_parts_make_a_missing_total_with_leases_included(issuer_of):
    rows = report(None, LongTermDebtAndCapitalLeaseObligation=3500)
    issuer = issuer_of(quarterly={"2025-06-30": rows})
    assert debt(issuer) == 4500
    assert issuer.sources[2].origin.endswith("quarterly report, summed")


def test_an_older_total_stands_in_with_a_note(issuer_of):
    issuer = issuer_of(quarterly={"2025-06-30": report(None, None, None)})
    assert debt(issuer) == 3600
    assert "total for 2024-12-31 stands in" in str(issuer.notes[0])


def test_of_two_reports_for_one_date_the_annual_wins_if_it_has_a_total(issuer_of):
    quarterly = {"2025-06-30": report(4100)}
    assert debt(issuer_of(annual={"2025-06-30": report(4200)}, quarterly=quarterly)) == 4200
    assert debt(issuer_of(annual={"2025-06-30": report(None, None)}, quarterly=quarterly)) == 4100


def test_a_total_that_collapses_is_flagged(issuer_of):
    (note,) = issuer_of(quarterly={"2025-06-30": report(300, None, None)}).notes
    assert "from USD 3,600 million on 2024-12-31 to 300 million on 2025-06-30" in str(note)


def warnings_on(issuer, day):
    found = assess(issuer, Settings(as_of=day, reporting_lag_days=45)).warnings
    return [note for note in found if note in issuer.notes]


@pytest.mark.parametrize(
    "odd", [report(None, None, None), report(0, 0, 0), report(300, None, None)]
)
def test_a_note_holds_just_while_its_report_is_in_use(issuer_of, odd):
    usual = report(500, None, None)
    annual = {"2024-12-31": report(900, None, None)}
    last = issuer_of(annual=annual, quarterly={"2025-03-31": odd})
    middle = issuer_of(annual=annual, quarterly={"2025-03-31": odd, "2025-06-30": usual})
    days = date(2025, 5, 14), date(2025, 5, 15), date(2025, 8, 13), date(2025, 8, 14)
    assert [len(warnings_on(last, day)) for day in days] == [0, 1, 1, 1]
    assert [len(warnings_on(middle, day)) for day in days] == [0, 1, 1, 0]
    assert warnings_on(middle, days[1]) == warnings_on(last, days[1])


def test_each_converted_report_has_its_own_note(yahoo, issuer_of):
    yahoo.companies["EURUSD=X"] = exchange_rate({"2024-12-31": 1.1})
    issuer = issuer_of(report_currencies={"2024-12-31": "EUR"})
    (note,) = warnings_on(issuer, date(2025, 6, 2))
    assert "1 EUR = 1.1 USD on 2024-12-31" in note.cause
    assert warnings_on(issuer, date(2025, 10, 31)) == []
