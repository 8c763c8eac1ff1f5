"""The flags that say how to read a file, where the debt is known to be 5,200 million."""

import io

import numpy as np
import pandas as pd
import pytest

from cli import main
from tests.data.reading.files import workbook

STATEMENT = "Item,2022-12-31,2023-12-31\n"


@pytest.fixture
def score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    caps = 2e9 * np.exp(np.random.default_rng(1).normal(0, 0.02, 260).cumsum())
    days = pd.bdate_range(end="2024-06-28", periods=260)
    pd.DataFrame({"Date": days, "Issuer": "A", "Market cap": caps}).to_csv("caps.csv", index=False)

    def run(debt, *flags, encoding="cp1252"):
        (tmp_path / "A.csv").write_text(debt, encoding=encoding)
        main(["score", "caps.csv", "--issuers", "A.csv", "--models", "merton", *flags])
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)).debt[0] if out else None, err

    return run


def test_the_advice_on_different_units_gives_the_right_debt(score):
    table = "Issuer,Debt\nA,5200"
    assert "--amounts-in FILE=UNIT" in score(table)[1]
    flags = "--amounts-in", "caps.csv=units", "--amounts-in", "./A.csv=millions"
    assert score(table, *flags) == (5.2e9, "")


def test_a_files_unit_comes_before_its_vendors(score):
    table = "tic,datadate,dlcq,dlttq\nA,2023-12-31,0.9,4.3"
    debt, _ = score(table, "--amounts-in", "caps.csv=units", "--amounts-in", "A.csv=billions")
    assert debt == pytest.approx(5.2e9)


@pytest.mark.parametrize(
    ("flag", "remedy"), [("B.csv=millions", "caps.csv, A.csv"), ("A.csv=lots", "thousands")]
)
def test_a_wrong_file_or_unit_is_refused(score, flag, remedy):
    debt, err = score("Issuer,Debt\nA,5200", "--amounts-in", flag)
    assert debt is None
    assert remedy in err


@pytest.mark.parametrize(
    ("lines", "field", "header", "left_out"),
    [
        ("Borrowings,1,4e9\nBorrowings,2,1.2e9", "debt", "Borrowings", "Borrowings (Row 3)"),
        ("Bonds,1,1.2e9\nSchuldschein,2,4e9", "debt", "Schuldschein", "Bonds"),
        ("Bonds,1,1.2e9\nSchuldschein,2,4e9", "long_term_debt", "Schuldschein", "Bonds"),
        ("Long-term debt,1,1.2e9\nLeases,2,4e9", "long_term_debt", "Leases", "Long-term debt"),
    ],
)
def test_debt_that_a_choice_leaves_out_is_named(score, lines, field, header, left_out):
    table, chosen = STATEMENT + lines, ("--column", f"{field}={header}")
    assert f"Not added to the debt: {left_out}." in score(table, *chosen)[1]
    for answer, right in ((field, 5.2e9), ("ignore", 4e9)):
        debt, err = score(table, *chosen, "--column", f"{answer}={left_out}")
        assert debt == right
        assert "Not added" not in err


def test_a_choice_of_the_whole_leaves_nothing_out(score):
    table = STATEMENT + "Bonds,1,1.2e9\nLong-term debt,2,5.2e9"
    debt, err = score(table, "--column", "long_term_debt=Long-term debt")
    assert debt == 5.2e9
    assert "Not added" not in err


@pytest.mark.parametrize(
    ("title", "figure"), [("单位:万元", 520000), ("单位:人民币亿元", 52), ("(単位:百万円)", 5200)]
)
def test_a_unit_in_a_chinese_or_japanese_title_is_used(score, title, figure):
    table = f"{title}\n{STATEMENT}Total debt,1,{figure}"
    assert score(table, "--amounts-in", "caps.csv=units", encoding="utf-8")[0] == 5.2e9


def test_a_statement_that_is_not_understood_is_pointed_to_the_columns(score):
    debt, err = score(STATEMENT + "Pitkäaikaiset lainat,1,4e9\nVarat,2,9e9")
    assert debt is None
    assert "--column FIELD=HEADER" in err


def test_a_decimal_mark_for_one_file_does_not_refuse_another(score):
    table = "Issuer;Debt\nA;5.200"
    assert "--decimal-mark" in score(table)[1]
    flags = (
        "--decimal-mark",
        ",",
        "--amounts-in",
        "caps.csv=units",
        "--amounts-in",
        "A.csv=millions",
    )
    assert score(table, *flags) == (5.2e9, "")


def test_a_sheet_is_looked_for_in_every_workbook(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    caps = [("Date", "Market cap"), ("2024-01-15", 10), ("2024-01-16", 11)]
    loans = [("Issuer", "Exposure"), ("A", 5)]
    (tmp_path / "caps.xlsx").write_bytes(workbook({"Caps": caps}))
    (tmp_path / "loans.xlsx").write_bytes(workbook({"Summary": loans, "Detail": loans}))
    command = ["inspect", "caps.xlsx", "--exposures", "loans.xlsx", "--sheet"]
    assert main([*command, "detail"]) == 0
    assert "You chose another sheet" in capsys.readouterr().out
    assert main([*command, "Other"]) == 2
    assert 'There is no sheet "Other"' in capsys.readouterr().err
