"""The wheel in a clean environment, used from another folder. `.ci/run` builds it."""

import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import MODELS
from jumpcredit import __version__
from tests.api import example
from tests.browser.driving import Server, Visitor
from tests.builders import history_csv, make_issuer

pytestmark = pytest.mark.long


@pytest.fixture
def environment(monkeypatch):
    if "JUMPCREDIT_INSTALLED" not in os.environ:
        pytest.skip("needs JUMPCREDIT_INSTALLED, an environment with the wheel in it")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return Path(os.environ["JUMPCREDIT_INSTALLED"])


def test_the_install_adds_one_name(environment):
    (record,) = environment.rglob("jumpcredit-*.dist-info/RECORD")
    tops = {line.split("/")[0] for line in record.read_text().splitlines()}
    assert tops == {"..", "jumpcredit", record.parent.name}


def test_every_installed_module_imports_under_that_name(environment, tmp_path):
    script = """
import importlib, pkgutil, sys, jumpcredit
for module in pkgutil.walk_packages(jumpcredit.__path__, "jumpcredit."):
    if not module.name.startswith(("jumpcredit.pages.", "jumpcredit.ui.main")):
        importlib.import_module(module.name)
print(sorted({"analysis", "api", "data", "engine", "report", "ui"} & sys.modules.keys()))
"""
    command = [environment / "bin/python", "-c", script]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == "[]"


def test_the_commands_work_from_any_folder(environment, tmp_path):
    def run(arguments):
        command = [environment / "bin/jumpcredit", *arguments.split()]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout

    (tmp_path / "caps.csv").write_text(history_csv(make_issuer()))
    assert __version__ in run("--version")
    assert "report" in run("--help")
    assert run("score caps.csv --debt 900").count(",ok,") == len(MODELS)
    # A workbook is read by a script of its own, which must be in the wheel too.
    pd.read_csv(tmp_path / "caps.csv").to_excel(tmp_path / "caps.xlsx", index=False)
    run("report caps.xlsx --debt 900 --out pack.pdf")
    assert (tmp_path / "pack.pdf").read_bytes().startswith(b"%PDF")


def test_the_notebook_example_works_from_any_folder(environment, tmp_path):
    example.write_files(tmp_path)
    script = f"""
import sys, pandas as pd
caps = pd.read_parquet("caps.parquet")
{example.in_the_manual()[0]}
print(jc.__file__, (book.pds()["status"] == "ok").sum(), "streamlit" in sys.modules, sep="\\n")
"""
    command = [environment / "bin/python", "-c", script]
    file, fitted, has_streamlit = subprocess.check_output(
        command, cwd=tmp_path, text=True
    ).splitlines()
    assert (int(fitted), has_streamlit) == (2 * len(MODELS), "False")
    assert (tmp_path / "pack.pdf").read_bytes().startswith(b"%PDF")
    # An editor reads these two, and runs neither.
    assert Path(file).is_relative_to(environment)
    assert Path(file).with_name("py.typed").exists()
    assert "from jumpcredit.api.notebook import Book" in Path(file).read_text("utf-8")


def test_the_dashboard_opens_with_its_sample_and_theme(environment, browser, tmp_path):
    command = [environment / "bin/jumpcredit", "--no-browser", "--port"]
    with Server(tmp_path, command, cwd=tmp_path) as server:
        visitor = Visitor(browser, server).open("calibration")
        expect(visitor.main).to_contain_text("Simulated data")
        expect(visitor.main).to_contain_text("4 of 4 models converged")
        expect(visitor.main.locator("h1")).to_have_css("color", "rgb(24, 34, 46)")
        visitor.context.close()
