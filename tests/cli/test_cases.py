"""Files in the shapes of real ones. Each must score as its plain equivalent does."""

import io
import shlex
from pathlib import Path

import pandas as pd
import pytest

from cli import main
from tests.conftest import SHARED

# Where the plain file has another name for the issuer, and what a row's warnings must say.
NAMES = {
    "gbk_read_as_latin": ["699001"],
    "leading_zeros_lost": ["009990"],
    "old_duplicate_day_blocks_file": ["599001"],
    "own_sheet_with_short_headers": ["inputs"],
}
WARNINGS = {
    "blank_short_term_debt": "short-term",
    "liabilities_taken_for_debt": "sum of",
    "old_duplicate_day_blocks_file": "3 days have two",
}


# Without the folder there is one test, which its fixture skips.
COMMANDS = sorted(set(SHARED.glob("cases/*/*cmd.txt")) - set(SHARED.glob("cases/*/clean*")))


@pytest.mark.parametrize("command", COMMANDS or [SHARED], ids=lambda path: path.parent.name)
def test_a_case(shared, command, capsys, monkeypatch):
    def scores(command):
        status = main(shlex.split(Path(command).read_text()))
        out, err = capsys.readouterr()
        assert status == 0, err
        return pd.read_csv(io.StringIO(out), dtype={"issuer": str}, keep_default_na=False)

    case = command.parent.name
    monkeypatch.chdir(command.parent)
    found, plain = scores(command), scores("clean_cmd.txt")
    if command.name == "advised_cmd.txt":
        plain = plain[plain.issuer == "NRV"]
    assert list(found.issuer) == NAMES.get(case, list(plain.issuer))
    for column in ("pd", "market_cap", "debt"):
        assert list(found[column]) == pytest.approx(list(plain[column]), rel=1e-6)
    assert WARNINGS.get(case, "") in " ".join(found.warnings)
    assert "Receivable" not in " ".join(found.warnings)
