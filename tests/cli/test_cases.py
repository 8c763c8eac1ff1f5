"""Files in the shapes of real ones. Each must give what its plain equivalent gives.

A case may be refused first. One of the answers that the refusal prints must then lead there.
"""

import io
import re
import shlex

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
# What the refusal must say. The others need no answer.
REFUSALS = {
    "cds_rows_counted_as_bonds": '"CDS"',
    "daily_rf_taken_as_yearly": "5.29% a year",
    "fund_currency_guessed": "one currency",
    "pd_by_loan_blocks_the_book": "different PDs",
    "pd_in_percent_read_as_fraction": "0.8% or 80%",
    "unlabelled_subtotal_asked_for_a_name": "may be a total",
}
# No flag can help these, since the file lacks what is needed.
DEAD_ENDS = {
    "blank_issuer_column_called_missing": "Issuer is blank",
    "spread_series_taken_as_rate": "is a spread",
}
# The right debt cannot be known from these files, so a note is all that can be asked.
ONLY_NOTED = {"listing_currency_differs_unstated": "different currencies"}
# These are left uncovered, with a warning that suggests whose debt a position is.
UNMATCHED = {"name_taken_for_a_ticker"}
LOSSES = ["exposure", "uncovered_exposure", "defaulted_exposure", "expected_loss", "var", "es"]

VALUE = r"""(?:'[^']*'|"[^"]*"|[^\s;)'"])+"""
FLAG = rf"--[a-z-]+ {VALUE}"

# Without the folders there is one test, which its fixture skips.
COMMANDS = sorted(
    path
    for folder in ("cases", "lender_cases")
    for path in SHARED.glob(f"{folder}/*/*cmd.txt")
    if path.name != "clean_cmd.txt"
)


def answers_in(refusal):
    """Each run of flags, and each value in one such as "--rates-unit bp or percent"."""
    answers = re.findall(rf"{FLAG}(?: {FLAG})*", refusal)
    for flag, others in re.findall(rf"(--[a-z-]+) {VALUE}((?: or [a-z-]+)+)", refusal):
        answers += [f"{flag} {value}" for value in others.split(" or ")[1:]]
    return answers


def matches_in(messages):
    """A flag for each issuer that a warning suggests, as in "Acme may be Acme Inc (ACM)"."""
    name, issuers = re.search(r"not matched: (.+?) may be (.+)", messages).groups()
    keys = re.findall(r"\((\w+)\)", issuers)
    return [shlex.join(["--match", f"{name}={key}"]) for key in keys]


def test_the_answers_in_a_refusal_are_found():
    refusal = "Say. (Yes: --column 'a=B (c)' --label d:e=f; No: --rates-unit bp or percent)."
    expected = ["--column 'a=B (c)' --label d:e=f", "--rates-unit bp", "--rates-unit percent"]
    assert answers_in(refusal) == expected


def require_same(found, plain, case):
    if "forecasts" in plain:
        pd.testing.assert_frame_equal(found, plain)
    elif "expected_loss" in plain:
        pd.testing.assert_frame_equal(found[LOSSES], plain[LOSSES], rtol=1e-6, atol=0)
    else:
        assert list(found.issuer) == NAMES.get(case, list(plain.issuer))
        assert list(found.pd) == pytest.approx(list(plain.pd), rel=1e-6, abs=0)
        for column in ("market_cap", "debt"):
            assert list(found[column] / UNITS.get(case, 1)) == pytest.approx(list(plain[column]))
        assert WARNINGS.get(case, "") in " ".join(found.warnings)
        assert "Receivable" not in " ".join(found.warnings)


@pytest.mark.parametrize("path", COMMANDS or [SHARED], ids=lambda path: path.parent.name)
def test_a_case(shared, path, capsys, monkeypatch):
    def run(command):
        """The table, or None if the command is refused, and the messages."""
        status = main(shlex.split(command))
        out, err = capsys.readouterr()
        if status:
            return None, err
        return pd.read_csv(io.StringIO(out), dtype={"issuer": str}, keep_default_na=False), err

    case, command = path.parent.name, path.read_text()
    monkeypatch.chdir(path.parent)
    found, messages = run(command)
    assert (found is None) == (case in REFUSALS | DEAD_ENDS), messages
    assert (REFUSALS | DEAD_ENDS | ONLY_NOTED).get(case, "") in messages
    if case in DEAD_ENDS | ONLY_NOTED:
        return
    plain, _ = run(path.with_name("clean_cmd.txt").read_text())
    if path.name == "advised_cmd.txt":
        plain = plain[plain.issuer == "NRV"]
    if case in UNMATCHED:
        assert list(found.uncovered_exposure) == list(plain.exposure)
        answers = matches_in(messages)
    elif found is None:
        answers = answers_in(messages)
    else:
        require_same(found, plain, case)
        return
    failures = {}
    for answer in answers:
        found, refusal = run(f"{command} {answer}")
        try:
            assert found is not None, refusal
            require_same(found, plain, case)
        except AssertionError as failure:
            failures[answer] = failure
        else:
            return
    pytest.fail(f"No answer gives the plain file's figures: {messages} {failures}")
