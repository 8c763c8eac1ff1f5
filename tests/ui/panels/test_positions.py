import shlex

import pytest
from streamlit.testing.v1 import AppTest

from cli import main
from data.storage.book_file import write_book
from tests.ui.panels.test_import_panel import book, labelled, said, upload

SCRIPT = """
from ui import state
from ui.panels.portfolio import positions
state.open_book()
positions.show()
"""
LOANS = "Issuer,Exposure,Product\nA,5,Forward flow\nB,7,Loan swap\nC,9,Bond"


@pytest.fixture
def app():
    return AppTest.from_string(SCRIPT, default_timeout=30).run()


def use(app):
    labelled(app.button, "Use these positions").click().run()
    assert not app.exception
    return book(app).holdings.positions


def box(app, label):
    return next(each for each in app.selectbox if f"label Product:{label}" in each.key)


def test_labels_are_asked_about_once(app):
    upload(app, {"march.csv": LOANS})
    assert '"Loan swap" (7), "Forward flow" (5)' in said(app.warning)
    box(app, "Loan swap").select("cash").run()
    box(app, "Forward flow").select("credit").run()
    box(app, "Loan swap").select("derivative").run()
    assert [each.kind for each in use(app)] == ["credit", "derivative", "credit"]

    upload(app, {"april.csv": LOANS + "\nD,1,Bridge X\nE,2,Bridge Y"})
    assert 'not known: "Bridge Y" (2), "Bridge X" (1).' in said(app.warning)
    labelled(app.button, "All are bonds and loans").click().run()
    assert [each.name for each in use(app) if not each.is_counted] == ["B"]


def test_a_pasted_answer_keeps_what_a_saved_book_remembers(app, tmp_path, monkeypatch, capsys):
    upload(app, {"march.csv": "Issuer,Exposure,Product,PD\nA,5,Loan swap,0.01"})
    box(app, "Loan swap").select("derivative").run()
    use(app)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "b.jumpcredit").write_bytes(write_book(book(app)))
    rows = "A,5,Loan swap,0.01\nB,10,Bond,0.01\nB,30,Bond,0.02"
    (tmp_path / "april.csv").write_text(f"Issuer,Exposure,Product,PD\n{rows}")
    command = ["portfolio", "b.jumpcredit", "--exposures", "april.csv"]
    assert main(command) == 2
    answer = capsys.readouterr().err.partition("The worst PD: ")[2].partition(";")[0]
    assert main([*command, *shlex.split(answer)]) == 0
    assert "On 40 to 1 borrower, we estimate a loss of 0.32" in capsys.readouterr().err


def test_a_funds_currency_can_be_one_that_no_bond_has(app):
    upload(app, {"fund.csv": "Name,Market value,Currency,Weight\nA,50,JPY,50\nB,50,USD,50"})
    labelled(app.multiselect, "Currency of Market value").select("CHF").run()
    labelled(app.button, "All in another currency").click().run()
    assert [each.currency for each in use(app)] == ["CHF", "CHF"]
