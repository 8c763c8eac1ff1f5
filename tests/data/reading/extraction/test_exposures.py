import pytest

from data.errors import InputError
from data.importing.holdings import holdings_of
from data.reading import ChoiceNeeded
from tests.data.reading.files import read, row_fates, workbook

FUND = """A bond fund
Holdings as of,"Mar 31, 2024"

Name,Sector,Asset Class,Market Value,Weight (%),Par Value,ISIN,Currency,Payment rank
Corporates
ACME CORP 144A,Industrial,Fixed Income,"1,000.50",50.025,900,US0378331005,USD,Sr Unsecured
TOTAL SA,Energy,Fixed Income,500.00,25,900,-,EUR,Jr Subordinated
Total corporates,,,"1,500.50",,,,,
TREASURY NOTE,Treasury,Fixed Income,400.00,20,400,-,USD,
USD CASH,,Cash,199.50,9.975,,-,USD,
EUR/USD,,FX Forward,(100.00),-5,,-,N/A,

"This is not advice, and past returns say nothing."
"""


def positions(content, **overrides):
    return holdings_of([read(content, role="exposures", **overrides)]).positions


def test_a_funds_file():
    found = [(p.name, p.amount, p.kind, p.seniority, p.is_counted) for p in positions(FUND)]
    assert found == [
        ("ACME CORP 144A", 1000.5, "credit", "senior", True),
        ("TOTAL SA", 500, "credit", "subordinated", True),
        ("TREASURY NOTE", 400, "government", "senior", False),
        ("USD CASH", 199.5, "cash", "senior", False),
        ("EUR/USD", -100, "derivative", "senior", False),
    ]
    fates = row_fates(read(FUND, role="exposures"))
    assert (fates[4], fates[7], fates[-1]) == ("A heading or a remark", "A total", fates[4])


def test_weights_show_whether_values_are_in_each_rows_currency():
    assert [each.currency for each in positions(FUND)[:2]] == ["USD", "USD"]
    local = FUND.replace("500.00,25,", "460.00,25,").replace("1,500.50", "1,460.50")
    assert [each.currency for each in positions(local)[:2]] == ["USD", "EUR"]


@pytest.mark.parametrize(
    "text",
    [
        "issuer,exposure,pd,lgd\nA,50,0.02,0.45",
        "Borrower;EAD;PD (%);LGD (%)\nA;50;2,0;45",
        "obligor,amount,pd,recovery\nA,50,2%,55%",
        "Name,Exposure,PD (bp),LGD\nA,50,200,0.45",
    ],
)
def test_shares_are_fractions_unless_marked(text):
    (position,) = positions(text)
    assert (position.amount, position.pd, position.lgd) == pytest.approx((50, 0.02, 0.45))


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("lgd", "-0.1", "LGD of B in row 3 is -0.1"),
        ("lgd", "45", "LGD of B in row 3 is 45"),
        ("pd", "1.2", "PD of B in row 3 is 1.2"),
        ("pd", "high", '"high" under pd in row 3'),
        ("limit", "-5", "limit of B in row 3"),
        ("seniority", "Class Z", '"Class Z" in row 3'),
    ],
)
def test_a_bad_cell_is_refused_by_its_row(header, cell, cause):
    with pytest.raises(InputError, match=cause):
        positions(f"issuer,exposure,{header}\nA,5,\nB,5,{cell}")


def test_a_limit_comes_to_the_exposures_unit():
    reading = read("Issuer,Exposure (EUR m),Limit (EUR bn)\nA,500,2", role="exposures")
    holdings = holdings_of([reading])
    assert (holdings.unit, holdings.positions[0].limit) == ("millions", 2000)


def test_an_unknown_header_is_asked_for():
    text = "Asiakas,Vastuu\nA,5"
    with pytest.raises(ChoiceNeeded) as asked:
        positions(text)
    answer = asked.value.answers["Asiakas"]
    with pytest.raises(ChoiceNeeded) as asked:
        positions(text, columns=answer)
    assert positions(text, columns=answer + asked.value.answers["Vastuu"])[0].amount == 5


def test_positions_are_not_counted_twice():
    with pytest.raises(ChoiceNeeded, match="several dates"):
        positions("date,issuer,exposure\n2024-01-31,A,5\n2024-02-29,A,5")
    rows = [("Issuer", "Exposure"), ("A", 5)]
    with pytest.raises(InputError, match="one may repeat another"):
        positions(workbook({"Summary": rows, "Detail": rows}))
    assert len(positions(workbook({"Bonds": rows, "Loans": [rows[0], ("B", 1)]}))) == 2


@pytest.mark.parametrize(
    ("content", "written"),
    [
        (workbook({"Loans": [("Issuer", "Exposure", "PD (%)"), ("A", 5, 0.02)]}), 0.02),
        ("Issuer,Exposure,PD\nA,5,0.5\nB,5,2%", 0.5),
        ("Issuer,Exposure,PD,LGD %\nA,5,0.9,40", 0.9),
    ],
    ids=["cells formatted as percent", "beside a sign", "beside a column in percent"],
)
def test_a_share_that_may_be_a_fraction_or_a_percentage_is_asked_about(content, written):
    with pytest.raises(ChoiceNeeded) as asked:
        positions(content)
    found = {a: positions(content, columns=c)[0].pd for a, c in asked.value.answers.items()}
    assert found == pytest.approx({f"{written:g}%": written / 100, f"{100 * written:g}%": written})


def test_a_header_that_may_be_the_pd_is_asked_about():
    text = "Issuer,Exposure,12M PD\nA,5,0.03"
    with pytest.raises(ChoiceNeeded) as asked:
        positions(text)
    found = {a: positions(text, columns=c)[0].pd for a, c in asked.value.answers.items()}
    assert found == {"Yes": 0.03, "No": None}


@pytest.mark.parametrize("name", ["Total", "Summe", "Subtotal - Energy", "Total portfolio", ""])
def test_a_total_is_no_borrower_though_it_has_an_average_pd(name):
    text = f"Issuer,Exposure,PD,Rating\nA,1,0.02,BB\nTotal SA,2,0.01,A\n{name},3,0.013,BBB"
    assert [each.name for each in positions(text)] == ["A", "Total SA"]


@pytest.mark.parametrize(
    ("headers", "cells", "field", "expected"),
    [
        ("S&P,Moody's,Fitch", "NR,B2,BB", "rating", "B2"),
        ("Internal rating", "D", "rating", ""),
        ("Instrument type", "Subordinated loan", "seniority", "subordinated"),
        ("Instrument type", "Cash flow loan", "kind", "credit"),
        ("Investment type", "Common equity", "kind", "equity"),
        ("Status", "Defaulted", "defaulted", True),
        ("Status", "Performing", "defaulted", False),
        ("IFRS 9 stage", "Stage 3", "defaulted", True),
        ("Stage", "1", "defaulted", False),
        ("Loan amount,Outstanding balance", "9,4", "amount", 4),
    ],
)
def test_what_a_loan_books_columns_say(headers, cells, field, expected):
    (position,) = positions(f"Borrower,Notional,{headers}\nA,5,{cells}")
    assert getattr(position, field) == expected


def test_a_dollar_sign_beside_other_signs_is_not_guessed():
    assert positions("Issuer,Exposure\nA,$5\nB,$6")[1].amount == 6
    with pytest.raises(InputError, match="sign of A in row 2"):
        positions("Issuer,Exposure\nA,$5\nB,€6")


def test_a_loan_that_is_listed_twice_is_asked_about():
    text = "Loan ID,Borrower,Exposure\nL1,A,5\nL2,A,5\nL2,B,5"
    assert len(positions(text)) == 3
    with pytest.raises(ChoiceNeeded, match='"L1" more than once') as asked:
        positions(text + "\nL1,A,5")
    assert len(positions(text + "\nL1,A,5", columns=asked.value.answers["All are held"])) == 4


def test_a_header_that_may_be_the_recovery_is_asked_about_unless_there_is_an_lgd():
    text = "Issuer,Exposure,Agency recovery rate,{}\nA,5,45%,0.3"
    with pytest.raises(ChoiceNeeded) as asked:
        positions(text.format("Coupon"))
    (position,) = positions(text.format("Coupon"), columns=asked.value.answers["Yes"])
    assert position.lgd == pytest.approx(0.55)
    assert positions(text.format("LGD"))[0].lgd == 0.3


def test_a_limit_in_another_currency_is_refused():
    with pytest.raises(InputError, match="is in USD, not EUR"):
        positions("Issuer,Exposure (EUR),Limit (USD)\nA,5,9")


def test_a_guessed_encoding_is_named_beside_a_borrower():
    (warning,) = read("Issuer,Exposure\nSociété,5".encode("cp1252"), role="exposures").warnings
    assert "Société" in str(warning)
