"""Workbooks of one company's accounts, in which only some sheets hold its debt of 5,200."""

import shlex
from datetime import date

import pytest

from cli import main
from data.errors import InputError
from data.importing.merging import merge
from data.issuers.debt import debt_on
from tests.builders import make_issuer
from tests.data.reading.files import issuers, read, text_file, workbook

CAPS = read(text_file("Date,ACME,BETA", "{d},{v},7"), "market cap.csv")
PERIODS = [date(2023, 3, 31), date(2024, 3, 31)]
BALANCE = [["Item", *PERIODS], ["Cash", 5, 6], ["Borrowings", 4000, 5200]]
RATIOS = [["Years", *PERIODS], ["Sales growth", 0.04, 0.1], ["Operating margin", 0.11, 0.12]]
PEERS = [["Company", "Total debt"], ["Peer one", 900], ["Peer two", 1500]]
COVER = [
    ["Document and Entity Information - USD ($)", "12 Months Ended", ""],
    ["", "Mar. 31, 2024", "May 14, 2024"],
    ["Entity Registrant Name", "Acme Tools Inc", ""],
    ["Trading Symbol", "ACME", ""],
    ["City Area Code", 555, ""],
]


def debts(sheets, name="report.xlsx", role="issuers"):
    book = issuers(CAPS, read(workbook(sheets), name, role))
    with_debt = [each for each in book.values() if each.debt or each.balance_sheets]
    return {each.name: debt_on(each, date.max, 0).amount for each in with_debt}


@pytest.mark.parametrize("role", ["issuers", "auto"])
def test_of_a_filing_only_the_balance_sheet_is_read_under_the_covers_symbol(role):
    def titled(title, debt):
        return [[f"{title} - USD ($)", *PERIODS], ["Long-term debt", 1, debt]]

    sheets = {
        "Cover Page": COVER,
        "CONSOLIDATED BALANCE SHEETS (Pa": titled("CONSOLIDATED BALANCE SHEETS (Parenthetical)", 7),
        "CONSOLIDATED STATEMENTS OF FINA": titled(
            "CONSOLIDATED STATEMENTS OF FINANCIAL POSITION", 5200
        ),
        "Balance Sheet Components (Detai": titled("Balance Sheet Components (Details)", 8),
    }
    assert debts(sheets, role=role) == {"ACME": 5200}


@pytest.mark.parametrize("role", ["issuers", "auto"])
@pytest.mark.parametrize("sheet", ["Financial Statements", "Consolidated Balance Sheet", "BS"])
def test_a_sheet_that_is_named_after_a_statement_is_the_files(sheet, role):
    sheets = {"Peers": PEERS, "Trends": RATIOS, sheet: BALANCE}
    assert debts(sheets, "ACME.xlsx", role) == {"ACME": 5200}


@pytest.mark.parametrize("rows", ["Sales growth,0.04,0.1", "Net margin,4,5\nROE (%),11,12"])
def test_ratios_are_no_issuers(rows):
    with pytest.raises(InputError, match="ratio"):
        read(f"Years,2023-03-31,2024-03-31\n{rows}", role="issuers")


@pytest.mark.parametrize("sheet", ["Margins", "Capex"])
def test_unlabelled_figures_are_no_debt_beside_a_sheet_that_labels_its_own(sheet):
    figures = [["Date", "ACME", "BETA"], [date(2024, 6, 30), 0.11, 0.12]]
    sheets = {sheet: figures, "Loans": [["Issuer", "Date", "Debt"], ["ACME", PERIODS[1], 5200]]}
    assert debts(sheets) == {"ACME": 5200}


def test_unlabelled_debts_are_read_where_a_title_says_so_or_no_sheet_has_others():
    wide = [["Date", "BETA", "Growth Partners"], [PERIODS[1], 30, 40]]
    assert debts({"Bank debt": wide, "ACME": BALANCE}) == {"ACME": 5200, "BETA": 30}
    assert debts({"Banks": wide, "Notes": [["Draft"]]}) == {"BETA": 30}


def test_a_statement_that_names_nobody_is_told_how_to():
    reading = read(workbook({"Group": BALANCE, "Peers": PEERS}), "model.xlsx", "issuers")
    assert 'Put "Ticker"' in merge([], [CAPS, reading]).warnings[0].remedy
    assert debts({"Group": [["Ticker", "ACME"], *BALANCE], "Peers": PEERS}) == {"ACME": 5200}


def score_command(folder, sheets, hidden=()):
    history = make_issuer("ACME").history
    rows = (f"{day},ACME,{value}" for day, value in zip(history.dates, history.values, strict=True))
    caps, model = folder / "caps.csv", folder / "model.xlsx"
    caps.write_text("\n".join(["Date,Issuer,Market cap", *rows]))
    model.write_bytes(workbook({"Income": RATIOS, "Peers": PEERS} | sheets, hidden))
    return ["score", str(caps), "--issuers", str(model), "--models", "merton"]


@pytest.mark.parametrize("hidden", [(), ("Group accounts",)])
def test_the_refusal_offers_the_sheet_that_gives_the_debt(tmp_path, capsys, hidden):
    rows = [["Item", date(2010, 12, 31)], ["Borrowings", 5200]]
    command = score_command(tmp_path, {"Group accounts": rows}, hidden)
    assert main(command) == 2
    answer = capsys.readouterr().err.rpartition("(")[2].removesuffix(").\n")
    assert shlex.split(answer) == ["--sheet", "Group accounts"]
    assert main([*command, *shlex.split(answer)]) == 0
    assert ",5200.0," in capsys.readouterr().out


def test_the_refusal_names_a_sheet_whose_lines_are_not_known(tmp_path, capsys):
    rows = [["Erä", *PERIODS], ["Kassa", 1, 2], ["Lainat", 4000, 5200]]
    assert main(score_command(tmp_path, {"Tase": rows})) == 2
    refusal = capsys.readouterr().err
    assert "Sheet Tase: Nothing says which of Kassa, Lainat is debt" in refusal
    assert "--column" in refusal
