import pytest
from streamlit.testing.v1 import AppTest

from data.importing.template import template
from data.storage.book_file import read_book, write_book
from tests.data.reading.files import text_file

SCRIPT = """
from ui import state
from ui.panels.issuers import import_panel
state.open_book()
import_panel.show()
"""
CAPS = text_file("Date,A,B", "{d},{v},7")


@pytest.fixture
def app():
    return AppTest.from_string(SCRIPT, default_timeout=30).run()


def upload(app, files):
    encoded = {name: c if isinstance(c, bytes) else c.encode() for name, c in files.items()}
    app.file_uploader[0].set_value([(name, c, "text/csv") for name, c in encoded.items()]).run()
    assert not app.exception


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.replace("\\", "") == label)


def imported(app):
    app.button(key="import").click().run()
    assert not app.exception
    return {issuer.name: issuer for issuer in book(app).issuers}


def book(app):
    return app.session_state["store"].book


def said(elements):
    return " ".join(each.value for each in elements).replace("\\", "").replace("\u2060", "")


def test_files_are_previewed_then_replace_the_sample(app):
    sample = book(app)
    upload(app, {"market cap.csv": CAPS, "debt.csv": "issuer,debt\nA,500\nB,3\nC,1"})
    assert book(app) == sample
    assert "Market caps of A and B, 2024" in said(app.markdown)
    assert "no history matches C" in said(app.warning)
    assert {name: issuer.debt for name, issuer in imported(app).items()} == {"A": 500, "B": 3}
    assert "Imported A and B" in said(app.success)
    assert not app.expander


def test_an_open_date_order_is_asked_for(app):
    app.text_area[0].set_value("Date\tA\n01/02/2024\t5\n01/03/2024\t6").run()
    assert "Choose the date order." in said(app.warning)
    labelled(app.selectbox, "Date order").set_value("month-first").run()
    assert str(imported(app)["A"].history.last_date) == "2024-01-03"


def test_overrides_reach_the_book(app):
    upload(app, {"acme.csv": text_file("Date,Close,Cap", "{d},1,{v}")})
    labelled(app.selectbox, "Cap").set_value("market_cap").run()
    labelled(app.number_input, "Last row").set_value(3).run()
    history = imported(app)["acme"].history
    assert (history.kind, history.values.tolist()) == ("market_cap", [1200.5, 1187.25])


def test_columns_are_mapped_by_hand_and_the_book_remembers(app):
    own = "Kuka,Milloin,Laina,Velkakirja,Muu\n{},2023-12-31,{},2,9"
    upload(app, {"market cap (EUR m).csv": CAPS, "velat.csv": own.format("A", 1)})
    assert app.button(key="import").disabled
    for header in ("Laina", "Velkakirja"):
        labelled(app.selectbox, header).set_value("total_debt").run()
    labelled(app.selectbox, "Kuka").set_value("issuer").run()
    labelled(reversed(app.selectbox), "Amounts are in").set_value("billions").run()
    assert imported(app)["A"].balance_sheets[0].total_debt == 3000

    assert read_book(write_book(book(app))).column_choices == book(app).column_choices
    upload(app, {"other.csv": own.format("B", 5)})
    assert imported(app)["B"].balance_sheets[0].total_debt == 7000

    upload(app, {"other.csv": own.format("B", 5)})
    labelled(app.button, "Forget my choices").click().run()
    assert labelled(app.selectbox, "Laina").value is None


def test_a_list_of_defaults_takes_one_answer(app):
    upload(app, {"caps.csv": CAPS, "events.csv": "issuer,date,source\nB,2024-05-20,court"})
    labelled(app.selectbox, "The figures are").set_value("defaults").run()
    assert str(imported(app)["B"].default_date) == "2024-05-20"


def test_the_account_stands_above_the_first_rows(app):
    upload(app, {"a.csv": "Date,Close,Volume\n2024-01-02,5,1\nx1,6,1\n2024-01-04,7,1"})
    account, cells = (each.value for each in app.dataframe)
    assert ["Column C", "Volume", "Left out", "Not needed"] in account.to_numpy().tolist()
    assert ["Row 3", "", "Left out", "No date"] in account.to_numpy().tolist()
    assert cells.loc[3, "A"] == "x1"


def test_the_values_that_mean_a_default_are_asked_for_once(app):
    exits = "issuer,default date,reason\nA,2024-05-20,{}\nB,2024-06-20,{}"
    upload(app, {"caps.csv": CAPS, "exits.csv": exits.format("01", "02")})
    assert labelled(app.button, "Only some values").disabled
    labelled(app.multiselect, "Defaults in reason").set_value(["02"]).run()
    labelled(app.button, "Only some values").click().run()
    assert "Defaults of B." in said(app.markdown)
    assert [name for name, each in imported(app).items() if each.default_date] == ["B"]
    upload(app, {"more.csv": exits.format("02", "01")})
    assert str(imported(app)["A"].default_date) == "2024-05-20"


@pytest.mark.parametrize(("answer", "caps"), [("add", [160]), ("apart", [110, 50])])
def test_classes_of_share_are_asked_about(app, answer, caps):
    rows = [f"2024-01-0{day},7,{cap}" for day in (2, 3) for cap in ("A,110", "B,50")]
    upload(app, {"caps.csv": "\n".join(["date,cik,ticker,market cap", *rows])})
    labelled(app.selectbox, "Classes of share").set_value(answer).run()
    assert [each.history.values[-1] for each in imported(app).values()] == caps


def test_a_table_that_is_not_understood_can_be_called_a_list_of_defaults(app):
    cases = "issuer,Assets,Staff,Filed\nB,5,9,2024-05-20\nZ,6,8,2024-05-21"
    upload(app, {"caps.csv": CAPS, "cases.csv": cases})
    assert app.button(key="import").disabled
    labelled(app.selectbox, "The figures are").set_value("defaults").run()
    assert str(imported(app)["B"].default_date) == "2024-05-20"


def test_a_choice_that_fails_can_be_forgotten(app):
    upload(app, {"caps.csv": CAPS})
    labelled(app.number_input, "First row").set_value(99).run()
    assert "no rows" in said(app.error)
    labelled(app.button, "Forget my choices").click().run()
    assert list(imported(app)) == ["A", "B"]


def test_a_sheet_can_be_left_out(app):
    upload(app, {"book.xlsx": template()})
    app.multiselect[0].set_value(["Market cap"]).run()
    assert imported(app)["Example A"].debt is None


def test_one_bad_file_holds_the_import_back(app):
    upload(app, {"caps.csv": CAPS, "![x](y).csv": "Date,Close"})
    assert app.error[0].value.startswith(r"\!\[x\]\(y\)")
    assert app.button(key="import").disabled


def test_a_saved_book_is_sent_to_its_tab(app):
    upload(app, {"mine.zip": write_book(book(app))})
    assert "Manage books tab" in said(app.error)


def test_a_refused_list_of_defaults_points_to_its_choice(app):
    exits = "Issuer,Date,Loss\nA,2024-05-20,40\nZ,2024-05-21,55"
    upload(app, {"market cap.csv": CAPS, "exits.csv": exits})
    assert "to “Dates of default”" in said(app.warning)
    labelled(app.selectbox, "The figures are").set_value("defaults").run()
    assert any("No history has its name" in each.value.to_string() for each in app.dataframe)
    assert str(imported(app)["A"].default_date) == "2024-05-20"


def months(app, later):
    upload(app, {"caps.csv": "Date,A\n2024-01-29,100\n2024-01-30,101\n2024-01-31,102"})
    imported(app)
    upload(app, {"later.csv": f"Date,A\n{later}"})


def test_rows_that_continue_a_history_extend_it_unless_told_to_replace(app):
    months(app, "2024-02-01,103\n2024-02-02,104")
    assert "This extends the history of 1 issuer (A)." in said(app.markdown)
    app.checkbox[0].check().run()
    assert "2 rows from 2024-02-01 to 2024-02-02 replace 3" in said(app.warning)
    app.checkbox[0].uncheck().run()
    assert imported(app)["A"].history.values.tolist() == [100, 101, 102, 103, 104]


def test_rows_on_another_basis_wait_for_an_answer(app):
    months(app, "2024-01-31,51\n2024-02-01,52")
    assert app.button(key="import").disabled
    assert "51 against 102" in said(app.warning)
    labelled(app.selectbox, "What to do with A").set_value("rescale").run()
    assert imported(app)["A"].history.values.tolist() == [50, 50.5, 51, 52]


def test_many_doubts_are_answered_together(app):
    header = "Date," + ",".join(f"Firm {number}" for number in range(11))
    upload(app, {"caps.csv": f"{header}\n2024-01-30{',100' * 11}\n2024-01-31{',101' * 11}"})
    imported(app)
    upload(app, {"caps.csv": f"{header}\n2024-03-14{',102' * 11}\n2024-03-15{',103' * 11}"})
    boxes = [box.label for box in app.selectbox if box.label.startswith("What to do")]
    for label in boxes:
        labelled(app.selectbox, label).set_value("extend" if "more" in label else "keep").run()
    assert [len(issuer.history) for issuer in imported(app).values()] == [2] * 8 + [4] * 3
