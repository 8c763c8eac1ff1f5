"""Files in the shapes of real ones. Each must give what its plain equivalent gives."""

import io
import shlex
from pathlib import Path

import pandas as pd
import pytest

from cli import main
from tests.conftest import SHARED

# The issuers' names, where the plain file has others, and what a row's warnings must say.
NAMES = {
    "gbk_read_as_latin": ["699001"],
    "leading_zeros_lost": ["009990"],
    "old_duplicate_day_blocks_file": ["599001"],
    "one_firm_datastream_units": ["NORVANE"],
    "own_sheet_with_short_headers": ["inputs"],
    "price_quoted_per_ten_shares": ["901234"],
    "revised_sheet_same_day": ["699002.SZ"],
    "share_classes_not_added": ["VLMA"],
    "split_factor_column_ignored": ["NRVN"],
    "stale_cap_erases_crash": ["history"],
}
WARNINGS = {
    "bank_beside_a_corporate": "Total liabilities stand in",
    "blank_short_term_debt": "short-term",
    "liabilities_taken_for_debt": "sum of",
    "old_duplicate_day_blocks_file": "3 days have two",
    "share_classes_not_added": "sum of the classes VLMA, VLMB",
}
# The plain file is in millions, and the vendor's in another unit.
UNITS = {"price_quoted_per_ten_shares": 1e6, "revised_sheet_same_day": 100}
UNITS["share_classes_not_added"] = 1e6
# What the refusal must say, and the answer that it offers, if there is one.
REFUSALS = {
    "daily_rf_taken_as_yearly": ("5.29% a year", "--rates-unit percent-a-day"),
    "spread_series_taken_as_rate": ("is a spread", ""),
}

# Without the folder there is one test, which its fixture skips.
COMMANDS = sorted(set(SHARED.glob("cases/*/*cmd.txt")) - set(SHARED.glob("cases/*/clean*")))


@pytest.mark.parametrize("command", COMMANDS or [SHARED], ids=lambda path: path.parent.name)
def test_a_case(shared, command, capsys, monkeypatch):
    def output(command, answer=""):
        status = main(shlex.split(f"{Path(command).read_text()} {answer}"))
        out, err = capsys.readouterr()
        assert status == 0, err
        return pd.read_csv(io.StringIO(out), dtype={"issuer": str}, keep_default_na=False)

    case = command.parent.name
    monkeypatch.chdir(command.parent)
    cause, answer = REFUSALS.get(case, ("", ""))
    if cause:
        assert main(shlex.split(command.read_text())) == 2
        refusal = capsys.readouterr().err
        assert cause in refusal
        assert answer in refusal
        if not answer:
            return
    found, plain = output(command, answer), output("clean_cmd.txt")
    if "forecasts" in plain:
        pd.testing.assert_frame_equal(found, plain)
        return
    if command.name == "advised_cmd.txt":
        plain = plain[plain.issuer == "NRV"]
    assert list(found.issuer) == NAMES.get(case, list(plain.issuer))
    assert list(found.pd) == pytest.approx(list(plain.pd), rel=1e-6, abs=0)
    for column in ("market_cap", "debt"):
        assert list(found[column] / UNITS.get(case, 1)) == pytest.approx(list(plain[column]))
    assert WARNINGS.get(case, "") in " ".join(found.warnings)
    assert "Receivable" not in " ".join(found.warnings)
