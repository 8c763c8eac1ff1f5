"""The flags that describe an issuer, beside its SEC filings."""

import io

import pandas as pd
import pytest

from cli import main
from tests.builders import business_days, random_walk
from tests.data.sec.filings import company_facts, filing

PRICES = random_walk(1, 400)


@pytest.fixture
def run(tmp_path, capsys):
    def run(*flags, **filed):
        table = pd.DataFrame({"Date": business_days(400), "Price": 10 * PRICES / PRICES[-1]})
        table.to_csv(tmp_path / "acme.csv", index=False)
        facts = company_facts(*(filing(end, **filed) for end in ("2023-03-31", "2024-03-31")))
        (tmp_path / "acme.json").write_bytes(facts)
        files = [str(tmp_path / "acme.csv"), "--issuers", str(tmp_path / "acme.json")]
        status = main(["score", *files, "--models", "merton", *flags])
        out, err = capsys.readouterr()
        return err if status else pd.read_csv(io.StringIO(out)).iloc[0]

    return run


def test_filings_come_to_the_unit_that_a_flag_gives(run):
    row = run("--unit", "units", "--shares", "100000000")
    assert (row["market_cap"], row["debt"]) == pytest.approx((1e9, 1e9))


def test_filings_are_not_set_against_another_currency_or_an_unknown_unit(run):
    assert "they are in USD and the equity is in JPY" in run("--currency", "JPY")
    assert "nothing says what unit" in run("--shares", "100000000")


def test_a_small_debt_is_not_repaired_when_the_filings_also_give_the_count(run):
    assert run("--repair", shares=100_000)["debt"] == 1000
