import io
import re
import shutil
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


@pytest.fixture
def example_files(tmp_path, monkeypatch):
    for name, content in re.findall(r"`(\S+)`\n\n```csv\n(.*?)```", read("docs/inputs.md"), re.S):
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)


def test_the_account_is_printed_as_shown(example_files, capsys):
    found = re.search(
        r"```console\n\$ python run.py (.*?)\n(.*?)\n```", read("docs/inputs.md"), re.S
    )
    command, shown = found.groups()
    main(command.split())
    assert "".join(capsys.readouterr()).strip() == shown


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("market_caps.csv", "Market caps of Acme and Borealis"),
        ("--issuers debt.csv", "Details of Acme and Borealis"),
        ("Acme_balance-sheet.csv", "Amounts are in thousands"),
        ("--issuers ratings.csv", "3 ratings by Moody's and S&P"),
        ("--defaults exits.csv", "Say which of its values mean a default"),
        ("--defaults exits.csv --column default_flag:02=Reason", "Defaults of Acme."),
    ],
)
def test_the_example_files_are_read(example_files, capsys, arguments, said):
    main(["inspect", *arguments.split()])
    assert said in "".join(capsys.readouterr())


def test_the_walk_through_runs_without_a_browser(tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "docs" / "walkthrough", tmp_path / "docs" / "walkthrough")
    monkeypatch.chdir(tmp_path)
    page = read("docs/walkthrough.md").replace("\\\n", "")
    for command in re.findall(r"^    python run.py (.*)", page, re.M):
        assert not main(["--offline", *command.split()])
    assert (tmp_path / "pack.pdf").read_bytes().startswith(b"%PDF")

    capsys.readouterr()
    main(["watch", "loans.jumpcredit"])
    watchlist = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="name")
    assert watchlist.loc["Example Steel", ["change", "exposure"]].tolist() == ["new", 55e6]
    assert watchlist.loc["Example Foods", ["level", "under_pressure"]].tolist() == ["clear", True]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_its_heading():
    links = [
        (page.parent / target if target else page, anchor)
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page))
    ]
    assert len(links) > 20
    assert [path for path, _ in links if not path.exists()] == []
    assert [
        (path, anchor) for path, anchor in links if anchor and anchor not in anchors(path)
    ] == []


@pytest.mark.parametrize("day", ["2007-06-29", "2008-08-29"])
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
