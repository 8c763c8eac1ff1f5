"""Columns, headings and totals that would change a loss if they were passed over."""

import pytest

from tests.data.reading.files import read

from .test_exposures import by_answer, positions, question

LAST = [False, False, True]
RANKS = ["senior", "senior", "subordinated"]
CODES = ["USD", "JPY", "USD"]


def tape(header, cells):
    rows = zip(("Acme;1000", "Borealis;2000", "Cobalt;500"), cells.split("|"), strict=True)
    return f"Borrower;Exposure;{header}\n" + "".join(f"{row};{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    ("header", "cells", "field", "expected"),
    [
        ("Tier", "SNRFOR|SNRFOR|SUBLT2", "seniority", RANKS),
        ("Prelación", "Ordinario|Ordinario|Subordinado", "seniority", RANKS),
        ("is_sub", "False|False|True", "seniority", RANKS),
        ("Days Past Due", "0|90|91", "defaulted", LAST),
        ("DPD", "|12|184", "defaulted", LAST),
        ("IFRS9 Bucket", "1|2|3", "defaulted", LAST),
        ("Impairment Category", "Stage 1|Stage 2|Stage 3", "defaulted", LAST),
        ("Ausfallkennzeichen", "||X", "defaulted", LAST),
        ("CRR178_DEFAULT_MARKER", "0|0|1", "defaulted", LAST),
        ("Statut du dossier", "Sain|Sain|Douteux", "defaulted", LAST),
        ("Classification", "Pass|Special Mention|Loss", "defaulted", LAST),
        ("Pos", "L|L|S", "amount", [1000, 2000, -500]),
        ("Sec Grp", "CORP|CORP|EQTY", "kind", ["credit", "credit", "equity"]),
        ("Booked In", "US Dollar|Japanese Yen|US Dollar", "currency", CODES),
        ("CCY_NUM", "840|392|840", "currency", CODES),
        ("Loss Severity", "25|50|60", "lgd", [0.25, 0.5, 0.6]),
        ("Exp. Recov.", "75%|50%|25%", "lgd", [0.25, 0.5, 0.75]),
    ],
)
def test_a_column_that_would_change_a_loss_is_asked_about(header, cells, field, expected):
    found = by_answer(tape(header, cells), field)
    assert found["Yes"] == expected
    assert found["No"] != expected


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Coupon", "4%|5.5%|9%"),
        ("Part of book", "28.6%|57.1%|14.3%"),
        ("Utilisation", "80%|55%|100%"),
        ("Callable", "Y|N|Y"),
        ("Sub sector", "Banks|Steel|Rail"),
        ("Days past due", "0|30|90"),
        ("Size", "S|M|L"),
        ("Branch", "840|392|840"),
        ("Maturity bucket", "1|2|3"),
        ("Parent id", "|HWUPKR0MPOU8FGXBT394|HWUPKR0MPOU8FGXBT394"),
    ],
)
def test_a_harmless_column_raises_no_question(header, cells):
    assert [each.amount for each in positions(tape(header, cells))] == [1000, 2000, 500]


def test_large_percentages_under_any_header_may_be_lgds_or_recoveries():
    assert by_answer(tape("Quote", "25%|50%|75%"), "lgd") == {
        "The LGD": [0.25, 0.5, 0.75],
        "The recovery": [0.75, 0.5, 0.25],
        "Neither": [None, None, None],
    }


def test_leis_are_known_by_their_cells():
    lei = "HWUPKR0MPOU8FGXBT394"
    found = by_answer(tape("Legal Id", f"|{lei}|{lei}"), "identifiers")
    assert found["Yes"] == [(), (("lei", lei),), (("lei", lei),)]


def test_an_insurers_codes_give_the_kind():
    held = positions(tape("CIC", "DE11|XL28|US31"))
    assert [each.kind for each in held] == ["government", "credit", "equity"]
    assert held[1].seniority == "subordinated"


SECTIONS = """Name,Value
CORPORATE BONDS - 61.2%,
Steel,
Acme,1000
Subordinated debt,
Borealis,2000
Common Stocks (continued),
Cobalt,500
"""


def test_a_heading_says_what_the_rows_under_it_are():
    found = [(each.kind, each.seniority) for each in positions(SECTIONS)]
    assert found == [("credit", "senior"), ("credit", "subordinated"), ("equity", "senior")]


def test_an_unknown_heading_after_one_that_sets_aside_is_asked_about():
    content = SECTIONS + "Participations,\nDelta,70\n"
    answers = question(content).answers
    assert "Ignore the column" not in answers
    assert positions(content, labels=answers["Bonds and loans"])[-1].is_counted


def test_a_row_with_no_amount_among_positions_is_no_heading():
    held = positions("Name,Value\nAcme,1000\nCash,\nBorealis,2000\n")
    assert [each.kind for each in held] == ["credit", "credit"]


@pytest.mark.parametrize(
    "rest",
    [
        "Carried forward,3000\nBrought forward,3000\nCobalt,500\nPortfolio,3500",
        "Übertrag,3000\nCobalt,500",
        "Cobalt,500\nAll,3500",
        "Cobalt,500\nOther assets less liabilities,120",
    ],
)
def test_a_statements_own_lines_are_not_lent(rest):
    held = positions(f"Name,Value\nAcme,1000\nBorealis,2000\n{rest}\n")
    assert sum(each.amount for each in held if each.is_counted) == 3500


def test_a_last_row_that_equals_all_the_others_is_named():
    content = "Name,Value\nAcme,1000\nBorealis,2000\nCobalt,500\nNordic desk,3500\n"
    (warning,) = read(content, role="exposures").warnings
    assert "Nordic desk in row 5 is the sum of all the other rows" in warning.statement


@pytest.mark.parametrize(
    "rows",
    [
        "Bonds,,\n,Acme,10\n,Borealis,20\nEquities,,\n,Cobalt,5\n,Delta,7",
        "Bonds,Acme,10\n,Borealis,20\nEquities,Cobalt,5\n,Delta,7",
    ],
)
def test_a_kind_that_is_written_once_for_its_group_is_asked_about(rows):
    content = f"Section,Name,Value\n{rows}\n"
    columns = question(content).answers["Yes"]
    answers = question(content, columns=columns).answers.values()
    (labels,) = (choices for choices in answers if choices[0][0].endswith("equity"))
    held = positions(content, columns=columns, labels=labels)
    assert [each.kind for each in held] == ["credit", "credit", "equity", "equity"]
