import re
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from analysis.scoring.scores import score
from analysis.wording import formats
from cli import main
from data.settings import Settings
from tests.api import example
from tests.builders import PAPER_MODELS

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::jumpcredit.JumpcreditWarning")
def test_the_api_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"caps": example.write_files(tmp_path), "pd": pd}
    for code in example.in_the_manual():
        exec(code, names)
    assert (tmp_path / "pack.pdf").read_bytes().startswith(b"%PDF")
    assert set(names["book"].pds()["debt"]) == {4200, 1500}
    fitted, hull = capsys.readouterr().out.splitlines()
    assert fitted.startswith("ok NegGamma(")
    assert hull == "12.70%"


def test_the_readme_quotes_the_api_example():
    quoted = re.search(r"    import jumpcredit.*?\n\n", read("README.md"), re.S)[0]
    assert example.in_the_manual()[0].split()[: len(quoted.split())] == quoted.split()


def test_the_example_files_are_read_as_shown(tmp_path, monkeypatch, capsys):
    page = read("docs/inputs.md")
    for name, content in re.findall(r"`(\S+)`\n\n```csv\n(.*?)```", page, re.S):
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```console\n\$ python run.py (.*?)\n(.*?)\n```", page, re.S)
    assert len(examples) == 7
    for command, shown in examples:
        main(command.split())
        assert "".join(capsys.readouterr()).strip() == shown


def test_every_link_leads_to_a_file():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", read(page))
    ]
    assert len(links) > 20
    assert [link for link in links if not link.exists()] == []


@pytest.mark.parametrize("day", ["2007-06-29", "2008-06-30", "2008-08-29"])
def test_the_worked_example_shows_todays_figures(financials, day):
    rate, section = re.search(
        rf"## {day}, rate (\S+)(.*?)\n## ", read("docs/lehman.md"), re.S
    ).groups()
    settings = Settings(PAPER_MODELS, as_of=date.fromisoformat(day), rate=float(rate))
    scores = score(financials.issuers, settings)
    pds = scores.pivot(index="issuer", columns="model", values="pd")
    pds.loc["Median"] = pds.median()
    rows = [line.strip("| ").split(" | ") for line in section.splitlines() if "%" in line]
    assert len(rows) == 7
    for name, *cells in rows:
        assert cells == list(pds.loc[name].map(formats.percent).replace(formats.MISSING, "no fit"))
