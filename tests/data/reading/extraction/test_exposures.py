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


def question(content, **overrides):
    with pytest.raises(ChoiceNeeded) as asked:
        positions(content, **overrides)
    return asked.value


def by_answer(content, field, **overrides):
    """The field of every position, under each answer to the file's question."""
    given = overrides.get("columns", ())
    return {
        words: [getattr(each, field) for each in positions(content, columns=given + choices)]
        for words, choices in question(content, **overrides).answers.items()
        if not choices[0][0].endswith(":")
    }


def test_a_funds_file():
    in_dollars = (("exposure:USD", "Market Value"),)
    held = positions(FUND, columns=in_dollars)
    found = [(p.name, p.amount, p.kind, p.seniority, p.is_counted) for p in held]
    assert found == [
        ("ACME CORP 144A", 1000.5, "credit", "senior", True),
        ("TOTAL SA", 500, "credit", "subordinated", True),
        ("TREASURY NOTE", 400, "government", "senior", False),
        ("USD CASH", 199.5, "cash", "senior", False),
        ("EUR/USD", -100, "derivative", "senior", False),
    ]
    fates = row_fates(read(FUND, role="exposures", columns=in_dollars))
    assert (fates[4], fates[7], fates[-1]) == ("A heading or a remark", "A total", fates[4])


def test_weights_show_whether_values_are_in_each_rows_currency():
    assert {words: found[:2] for words, found in by_answer(FUND, "currency").items()} == {
        "All in EUR": ["EUR", "EUR"],
        "All in USD": ["USD", "USD"],
        "Each in its row's currency": ["USD", "EUR"],
    }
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
        ("lgd", "145", "LGD of B in row 3 is 145"),
        ("recovery", "135", "recovery of B in row 3 is 135"),
        ("recovery", "-0.2", "recovery of B in row 3 is -0.2"),
        ("pd", "1.2", "1.2 under pd .* row 3"),
        ("pd", "high", '"high" under pd in row 3'),
        ("limit", "-5", "limit of B in row 3"),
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


@pytest.mark.parametrize(
    "text",
    [
        "Name,Value,Currency,Weight\nA,140,JPY,0.01\nB,990000,USD,99.99",
        "Name,Market value (base),Currency\nA,100,JPY\nB,100,JPY",
        "Name,Currency value,Currency\nA,100,JPY\nB,100,USD",
        "Amounts in USD\nName,Market value,Currency\nA,100,JPY\nB,100,JPY",
        "Name,Market value,Currency\nA,100,JPY\nB,100,USD",
    ],
    ids=["rounded weights", "base", "not quite N-PORT", "title", "no weights"],
)
def test_values_that_may_be_in_a_funds_currency_are_asked_about(text):
    assert by_answer(text, "currency")["All in USD"] == ["USD", "USD"]


def test_nports_currency_value_is_in_dollars():
    text = "ISSUER_NAME\tCURRENCY_CODE\tCURRENCY_VALUE\tASSET_CAT\nA\tJPY\t100\tDBT"
    assert [(each.amount, each.currency) for each in positions(text)] == [(100, "USD")]


def test_nports_xml():
    xml = """<edgarSubmission xmlns="http://www.sec.gov/edgar/nport"><formData><invstOrSecs>
    <invstOrSec><name>A &amp; B</name><identifiers><isin value="XS0000000001"/></identifiers>
    <currencyConditional curCd="JPY" exchangeRt="130"/><valUSD>100.125</valUSD>
    <assetCat>DBT</assetCat><issuerConditional desc="REIT" issuerCat="OTHER"/>
    <debtSec><isDefault>Y</isDefault></debtSec></invstOrSec>
    <invstOrSec><name>N/A</name><title>Swap</title><valUSD>-5</valUSD><assetCat>DCR</assetCat>
    <derivativeInfo><name>C</name></derivativeInfo></invstOrSec>
    </invstOrSecs></formData></edgarSubmission>"""
    bond, swap = positions(xml)
    assert (bond.name, bond.amount, bond.currency) == ("A & B", 100.125, "USD")
    assert (bond.defaulted, bond.identifiers) == (True, (("isin", "XS0000000001"),))
    assert (bond.kind, swap.kind, swap.name) == ("credit", "derivative", "Swap")
    with pytest.raises(InputError, match="cut short"):
        positions(xml[:300])
    with pytest.raises(InputError, match="DOCTYPE"):
        positions('<!DOCTYPE a [<!ENTITY b "c">]>' + xml)
    with pytest.raises(ChoiceNeeded, match='"OTHER"'):
        positions(xml.replace("<assetCat>DBT</assetCat>", '<assetConditional assetCat="OTHER"/>'))


@pytest.mark.parametrize(
    ("header", "label", "kind", "seniority"),
    [
        ("Product", "Equity bridge loan", "credit", "senior"),
        ("Product", "Subscription facility", "credit", "senior"),
        ("Product", "Government-guaranteed loans", "credit", "senior"),
        ("Product", "Term loan with extension option", "credit", "senior"),
        ("Product", "SENIOR SUBORDINATED NOTES", "credit", "subordinated"),
        ("Product", "Credit default swaps", "derivative", "senior"),
        ("Issuer type", "PF", "equity", "senior"),
        ("Seniority", "Not subordinated", "credit", "senior"),
        ("Seniority", "Non-subordinated", "credit", "senior"),
        ("Seniority", "Tier2", "credit", "subordinated"),
        ("Product,Seniority", "Mezzanine loan,Unsecured", "credit", "subordinated"),
        ("Subordinated", "Y", "credit", "subordinated"),
        ("Sector", "Government services", "credit", "senior"),
        ("Sector", "Cash & carry", "credit", "senior"),
    ],
)
def test_a_whole_label_that_is_known(header, label, kind, seniority):
    (position,) = positions(f"Issuer,Exposure,{header}\nA,5,{label}")
    assert (position.kind, position.seniority) == (kind, seniority)


@pytest.mark.parametrize(
    ("header", "label", "field", "answer", "expected"),
    [
        ("Product", "Forward flow facility", "kind", "Bonds and loans", "credit"),
        ("Product", "Loan swap", "kind", "Derivatives", "derivative"),
        ("Product", "PF", "kind", "Bonds and loans", "credit"),
        ("Product", "Other", "kind", "Shares and funds", "equity"),
        ("Product", "Sub facility", "seniority", "Bonds and loans", "senior"),
        ("Product", "B note", "seniority", "Subordinated bonds and loans", "subordinated"),
        ("Seniority", "Not senior", "seniority", "Subordinated", "subordinated"),
        ("Status", "Workout", "defaulted", "In default", True),
        ("Status", "1", "defaulted", "Not in default", False),
        ("Stage", "POCI", "defaulted", "In default", True),
        ("Side", "Sold", "amount", "Short", -5),
    ],
)
def test_any_other_label_is_asked_about(header, label, field, answer, expected):
    text = f"Issuer,Exposure,{header}\nA,5,{label}"
    assert by_answer(text, field)[answer] == [expected]


def test_the_question_gives_each_labels_amount_in_its_currencies():
    text = "Issuer,Exposure,Ccy,Type\nA,5,EUR,X\nB,7,EUR,X\nC,2,USD,X\nD,90,EUR,Y\nE,1,EUR,Bond"
    asked = str(question(text))
    assert '"Y" (EUR 90), "X" (EUR 12 + USD 2).' in asked
    assert '"Bond" (EUR 1, bonds and loans)' in asked


def test_the_answers_offered_reach_labels_of_different_meanings():
    text = "Issuer,Exposure,Type\nA,5,X\nB,7,Y"
    first = question(text).answers['"Y" is derivatives']
    assert by_answer(text, "kind", columns=first)["Bonds and loans"] == ["credit", "derivative"]


def test_a_named_total_that_is_no_sum():
    reading = read("Issuer,Exposure\nA,5\nSubtotal North,6\nTotal South,9", role="exposures")
    assert [each.name for each in holdings_of([reading]).positions] == ["A", "Total South"]
    assert "Total South in row 4 is no sum" in str(reading.warnings[1])


def test_an_answer_holds_only_for_its_column_and_may_overrule_us():
    text = "Issuer,Exposure,Type,Category\nA,5,1,2\nB,5,2,Cash"
    labels = (("label:credit", "type: 1"), ("label:derivative", "Type:2"))
    labels += (("label:credit", "Category:Cash"),)
    assert 'not known: "2" (5)' in str(question(text, labels=labels))
    labels += (("label:credit", "Category:2"),)
    assert [each.kind for each in positions(text, labels=labels)] == ["credit", "derivative"]
    assert positions(text.replace("5,2,Cash", "5,1,Cash"), labels=labels)[1].kind == "credit"


def test_a_label_that_changes_no_loss_is_not_asked_about():
    text = "Issuer,Exposure,Type,Rank,Status,LGD\nA,5,CDS,X,Y1,\nB,5,Bond,Z,Active,0.3"
    assert [each.is_counted for each in positions(text)] == [False, True]


@pytest.mark.parametrize(
    ("header", "cells", "field", "used", "ignored"),
    [
        ("Art", ("Bond", "CDS"), "kind", "derivative", "credit"),
        ("Description", ("Loan", "Equity"), "kind", "equity", "credit"),
        ("Lien", ("Senior", "Junior"), "seniority", "subordinated", "senior"),
        ("Health", ("Performing", "Non-performing"), "defaulted", True, False),
        ("Position", ("Long", "Short"), "amount", -7, 7),
    ],
)
def test_known_labels_under_another_header_are_asked_about(header, cells, field, used, ignored):
    text = f"Issuer,Exposure,{header}\nA,5,{cells[0]}\nB,7,{cells[1]}"
    found = by_answer(text, field)
    assert (found["Yes"][1], found["No"][1]) == (used, ignored)
    assert len(positions(text.replace(cells[1], cells[0]))) == 2


def test_pds_far_above_their_ratings_are_asked_about():
    text = "Issuer,Exposure,Rating,PD\nA,5,A,0.5\nB,5,A2,0.8"
    assert by_answer(text, "pd") == {"0.8%": [0.005, 0.008], "80%": [0.5, 0.8]}
    assert "far above" in str(question("Issuer,Exposure,Rating,PD\nA,5,B,0.9"))
    assert positions("Issuer,Exposure,Rating,PD\nA,5,CCC,0.5\nB,5,BB,0.01")[0].pd == 0.5
    assert "median PD is 65%" in str(question("Issuer,Exposure,PD\nA,5,0.5\nB,5,0.8"))


def test_shares_over_one():
    reading = read("Issuer,Exposure,Recovery\nA,5,35\nB,5,40%", role="exposures")
    assert [each.lgd for each in holdings_of([reading]).positions] == pytest.approx([0.65, 0.6])
    assert "read as percentages" in str(reading.warnings[0])
    assert list(question("Issuer,Exposure,LGD\nA,5,0.4\nB,5,45").answers) == ["45%"]
    assert by_answer("Issuer,Exposure,PD\nA,5,25", "pd") == {"25%": [0.25], "0.25%": [0.0025]}
    assert list(question("Issuer,Exposure,PD,LGD\nA,5,0.5,45").answers) == ["0.5%", "50%"]


def test_pds_by_loan_are_settled_for_each_borrower():
    text = "Borrower,EAD,PD\nAcme Inc,30,1\nB,5,2\nACME INC.,10,5\nAcme Inc,-10,9"
    found = by_answer(text, "pd", columns=(("pd:percent", "PD"),))
    assert found["The worst PD"][:3] == pytest.approx([0.05, 0.02, 0.05])
    assert found["The mean PD, weighted by exposure"][:3] == pytest.approx([0.02, 0.02, 0.02])
    in_two = "Borrower,EAD,Ccy,PD\nA,30,JPY,0.01\nA,10,USD,0.05"
    assert list(question(in_two, columns=(("pd:mean", "PD"),)).answers) == ["The worst PD"]


def test_a_blank_column_is_called_blank():
    with pytest.raises(InputError, match="Issuer is blank in every row"):
        positions("Issuer,Exposure\n,5\n,6")
    assert by_answer("Issuer,Firma X,Exposure\n,A,5", "name") == {"Firma X": ["A"]}


@pytest.mark.parametrize("amount", [9, 5], ids=["no sum", "as large as the one row above"])
def test_a_row_with_no_name_is_asked_about(amount):
    assert by_answer(f"Issuer,Exposure\nA,5\n,{amount}\nB,2", "name") == {
        "Such rows are totals": ["A", "B"],
        "They belong to the borrower above": ["A", "A", "B"],
    }


def test_a_header_of_two_rows():
    text = "Borrower,Outstanding (EUR m),,PD\n,2023,2024,\nA,5,6,0.01"
    (position,) = positions(text, columns=question(text).answers["2024"])
    assert (position.name, position.amount, position.currency, position.pd) == ("A", 6, "EUR", 0.01)
