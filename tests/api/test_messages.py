"""Warnings and errors, as a notebook's user reads them."""

import ast
import inspect
import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import jumpcredit as jc
from api.notebook.messages import Notebook
from cli.options import parse
from data.notices import Kind, Notice
from data.reading.answers import meaning_in
from tests.api import example
from tests.api.example import RAIL, STEEL
from tests.cli import test_cases

pytestmark = pytest.mark.filterwarnings("ignore::jumpcredit.JumpcreditWarning")
CAPS = example.market_caps()
ROOT = Path(__file__).parents[2]


def warned_by(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert {(each.category, each.filename) for each in caught} == {(jc.JumpcreditWarning, __file__)}
    return [str(each.message) for each in caught]


def test_warnings_point_at_the_callers_line_and_name_arguments():
    lines = warned_by(lambda: jc.load(CAPS, debt=5, maturity=2, value_kind="market_cap"))
    assert lines == [
        "`debt` gives all 2 issuers the same debt.",
        '`maturity` moves a PD only with term_structure="single": each horizon is refitted.',
    ]
    book = jc.load(CAPS, issuers=example.debt()[:1])
    assert any(f"{RAIL}: No debt" in line for line in warned_by(lambda: book.pds()))


def test_many_warnings_repairs_and_breaches_are_summed_up():
    names = [f"F{number}" for number in range(30)]
    caps = pd.DataFrame({name: CAPS[RAIL] + number for number, name in enumerate(names)})
    caps.iloc[-40] *= 100
    lent = pd.DataFrame({"issuer": names, "exposure": 9, "limit": 5})
    book = jc.load(caps, debt=900, exposures=lent, models="merton", value_kind="market_cap")
    assert warned_by(lambda: book.pds())[0].startswith("Bad tick: 30 warnings, for F0")
    repaired = jc.load(book, repair=True)
    assert warned_by(lambda: repaired.pds())[0].startswith("Repair made: 30 warnings")
    assert repaired.pds()["warnings"].str.contains("Repaired").all()
    breaches = [line for line in warned_by(lambda: book.losses()) if "over its limit" in line]
    assert len(breaches) == 5
    assert breaches[-1].endswith("25 more.")


@pytest.mark.parametrize(
    "arguments",
    [
        {"as_of": "01/02/2026"},
        {"as_of": pd.NaT},
        {"measure": "real"},
        {"kurtosis": 3},
        {"rate": "2%"},
        {"rate": np.nan},
        {"debt": True},
        {"debt": pd.Series({STEEL: 1.0})},
        {"window": 100.5},
        {"currency": "GBp"},
        {"repair": "no"},
        {"only": []},
        {"exposures": np.ones((2, 2))},
        {"exposures": pd.DataFrame()},
        {"rates": {"dollars": "rates.csv"}},
        {"rates": "https://example.com/rates.csv"},
        {"matches": {"Nobody": STEEL}},
        {"matches": [STEEL]},
        {"labels": {"TRS": "derivative"}},
        {"columns": {"price": "PX"}},
        {"columns": {"PX": "price"}},
        {"amounts_in": {"caps": "millions"}},
    ],
    ids=lambda arguments: next(iter(arguments)),
)
def test_an_unusable_argument_is_named(arguments):
    (name,) = arguments
    with pytest.raises(jc.JumpcreditError, match=f"`{name}`|{name}={{"):
        jc.load(CAPS, issuers=example.debt(), **arguments)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda book: book.pds([]), "`horizons` is empty"),
        (lambda book: book.pds("1,5"), "`horizons` cannot be"),
        (lambda book: book.pds(scenario={"equity": -0.3}), "`scenario` has the unknown key"),
        (lambda book: book.watchlist(since="2030-01-01"), "(`since`)"),
        (lambda book: book.losses(), "(`exposures`)"),
        (lambda book: book.report("pack.doc"), "End `path` with .pdf"),
        (lambda book: book.report("pack.pdf", levels=0.9), "`levels` needs exposures"),
        (lambda book: book.stability_chart("Example Stel"), f"such as {STEEL}"),
        (lambda book: book.convergence_chart(RAIL), "(`debt` or `issuers`)"),
        (lambda book: jc.Book("caps.csv"), "Call `load`"),
    ],
)
def test_a_books_errors_name_their_remedy(call, words):
    with pytest.raises(jc.JumpcreditError, match=re.escape(words)):
        call(jc.load(CAPS, issuers=example.debt()[:1]))


def test_every_choice_that_a_notice_can_name_is_an_argument():
    choices = set()
    for path in (*ROOT.glob("data/**/*.py"), *ROOT.glob("analysis/**/*.py")):
        source = path.read_text("utf-8")
        if path.parent.name not in ("listings", "yahoo"):  # a notebook downloads nothing
            choices.update(re.findall(r'choice="(\w+)"', source))
        for node in ast.walk(ast.parse(source)) if "ChoiceNeeded" in source else ():
            called = getattr(getattr(node, "func", None), "id", "")
            if called in ("ChoiceNeeded", "NothingToRead"):
                choices.add(node.args[2].value)
    assert {"date_order", "encoding", "sheet", "since"} < choices
    arguments = {*inspect.signature(jc.load).parameters, "since"}
    for choice in choices - {"unit", "contact"}:
        line = Notebook().worded(Notice(Kind.BAD_INPUT, "Why.", choice=choice))
        named = {quoted or given for quoted, given in re.findall(r"`(\w+)`|(\w+)=", line)}
        assert named, line
        assert named <= arguments, line


def answers_in(refusal):
    """Each answer that the message offers, as the arguments that pasting it would give."""
    pasted = re.findall(r'(?:columns|labels)=\{".*?\}(?:, labels=\{.*?\})?', refusal)
    answers = [eval(f"dict({each})") for each in pasted]
    for units in re.findall(r"rates_unit=(.*?)\)", refusal):
        answers += [{"rates_unit": unit} for unit in re.findall('"(.*?)"', units)]
    return answers


def test_a_second_answer_repeats_the_first():
    lent = pd.DataFrame({"issuer": [STEEL, RAIL], "Summa": [10, 20], "pd": [0.8, "0.4%"]})
    with pytest.raises(jc.JumpcreditError, match=r"0\.8% or 80%") as refusal:
        jc.load(exposures=lent, columns={"exposure": "Summa"})
    books = [jc.load(exposures=lent, **answer) for answer in answers_in(str(refusal.value))]
    highest = sorted(book.contributions()["pd"].max() for book in books)
    assert highest == pytest.approx([0.008, 0.8])


def table_for(command_file, **answer):
    """Makes the call that a case's command line stands for."""
    flags = parse(shlex.split(command_file.read_text()))
    names = inspect.signature(jc.load).parameters.keys() & vars(flags).keys()
    arguments = {name: getattr(flags, name) for name in names - {"rates", "amounts_in"}}
    arguments = {name: value for name, value in arguments.items() if value not in (None, [])}
    arguments["rates"] = [{each.currency: each.path} for each in flags.rates]
    arguments["columns"] = dict(each.split("=", 1) for each in flags.column)
    arguments["labels"] = {address: meaning_in(role) for role, address in flags.label}
    book = jc.load(*flags.files, **(arguments | answer))
    if flags.command == "portfolio":
        return book.losses(pd_sources=flags.pd, levels=flags.levels)[test_cases.LOSSES]
    return book.pds(flags.horizons)[["pd"]]


@pytest.mark.parametrize("case", test_cases.REFUSALS)
def test_a_question_about_a_real_shape_of_file_can_be_answered(shared, case, monkeypatch):
    (folder,) = shared.glob(f"*cases/{case}")
    monkeypatch.chdir(folder)
    with pytest.raises(jc.JumpcreditError) as refusal:
        table_for(folder / "cmd.txt")
    assert "--" not in str(refusal.value)
    plain, tables = table_for(folder / "clean_cmd.txt"), []
    for answer in answers_in(str(refusal.value)):
        try:
            tables.append(table_for(folder / "cmd.txt", **answer))
        except jc.JumpcreditError:
            continue  # a wrong answer, or one with a placeholder
    assert any(np.allclose(table, plain, rtol=1e-6, atol=0) for table in tables)
