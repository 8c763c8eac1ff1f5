import io
from pathlib import Path

import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from cli import main
from tests.builders import book_with_defaults

BOOK = book_with_defaults(40)
BACKTEST = "backtest caps.csv --issuers debt.csv --defaults defaults.csv --models merton,negig"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    caps = {i.name: pd.Series(i.history.values, i.history.dates) for i in BOOK.issuers}
    pd.DataFrame(caps).to_csv("caps.csv", index_label="Date")
    rows = [(i.name, i.debt, i.default_date) for i in BOOK.issuers]
    details = pd.DataFrame(rows, columns=["issuer", "debt", "date"])
    details[["issuer", "debt"]].to_csv("debt.csv", index=False)
    details[["issuer", "date"]].dropna().to_csv("defaults.csv", index=False)

    def run(command):
        status = main(command.split())
        out, err = capsys.readouterr()
        return status, pd.read_csv(io.StringIO(out)) if out else None, err

    return run


def test_the_promised_columns_can_be_worked_out_from_the_forecasts(run):
    status, table, err = run(
        f"{BACKTEST} --from 2020-12-31 --every 6 --horizons 1,2,3 --forecasts f.csv"
    )
    assert status == 0
    assert " ".join(table.columns).startswith(
        "model horizon forecasts defaults no_fit expected_defaults expected_defaults_low "
        "expected_defaults_high accuracy_ratio accuracy_ratio_low accuracy_ratio_high log_loss "
        "log_loss_low log_loss_high brier brier_low brier_high"
    )
    assert table[["model", "horizon"]].to_numpy().tolist() == [
        ["merton", 1],
        ["merton", 2],
        ["negig", 1],
        ["negig", 2],
    ]
    assert "no row for 3 years" in err
    assert "counts as a survivor" in err
    forecasts = pd.read_csv("f.csv")
    assert sorted(set(forecasts["date"])) == ["2020-12-31", "2021-06-30", "2021-12-31"]
    for row in table.itertuples():
        own = forecasts.query("model == @row.model and horizon == @row.horizon")
        assert (row.forecasts, row.defaults) == (len(own), own["defaulted"].sum())
        assert row.accuracy_ratio == pytest.approx(
            2 * roc_auc_score(own["defaulted"], own["pd"]) - 1
        )


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("backtest caps.csv --issuers debt.csv", "No issuer has a default date"),
        (f"{BACKTEST} --from 2022-12-31", "Choose an earlier first date"),
        (f"{BACKTEST} --from 2021-06-30 --to 2021-01-01", "Swap them"),
        (f"{BACKTEST} --from 2010-01-01 --to 2011-01-01", "No issuer has a forecast"),
        (f"{BACKTEST} --forecasts defaults.csv", "would be overwritten"),
        ("score caps.csv --issuers debt.csv --currency GBp", "hundredths of GBP"),
        ("score caps.csv --issuers debt.csv --exchange-rate JPY=0", "above zero"),
    ],
)
def test_a_refusal_names_its_cause(run, command, cause):
    before = Path("defaults.csv").read_bytes()
    status, table, err = run(command)
    assert (status, table) == (2, None)
    assert cause in err.splitlines()[-1]
    assert Path("defaults.csv").read_bytes() == before


def test_empirical_adds_three_columns_and_changes_no_figure(run):
    command = "score caps.csv --issuers debt.csv --only F1 --horizons 1,2,5 --band --models merton"
    _, plain, _ = run(command)
    _, asked, err = run(f"{command} --empirical")
    assert list(asked.columns) == [
        *plain.columns,
        "empirical_pd",
        "implied_rating",
        "typical_cds_bp",
    ]
    assert asked["pd"].equals(plain["pd"])
    assert asked["empirical_pd"].notna().tolist() == [True, True, False]
    assert asked[["implied_rating", "typical_cds_bp"]].isna().all(axis=None)
    assert "--currency and --unit" in err

    Path("about.csv").write_text("issuer,sector,currency,unit\nF1,Energy,USD,millions")
    _, dollars, _ = run(f"{command} --empirical --issuers about.csv")
    _, yen, _ = run(
        f"{command} --empirical --currency JPY --unit billions --exchange-rate JPY=1000"
    )
    assert dollars["implied_rating"].notna().all()
    assert yen["typical_cds_bp"].tolist() == pytest.approx(dollars["typical_cds_bp"].tolist())
