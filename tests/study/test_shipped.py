"""What we ship, against its targets, the manual, and a slice of the data that it came from."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.backtest.accuracy import accuracy
from analysis.backtest.results import our_study, with_empirical
from analysis.evidence.figures import on_line
from data.books.editing import set_for_all
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table
from study import defaults, manual, market
from study.books import RATES, read_book


def test_the_targets_are_met_on_unseen_firms():
    checks = study_table("validation").query("default_point == 'total'").set_index("measure")
    value = checks["value"]
    assert value["within_one_band"] >= 0.9
    assert value["within_factor_2"] >= 0.78


def test_the_study_bears_out_what_the_pages_say_in_words():
    variants = study_table("variants").set_index("variant")
    times, ratio = variants["expected_defaults"] / variants["defaults"], variants["accuracy_ratio"]
    assert 1 < times["paper"] < times["scaled"] < times["real-world"]
    assert 0 < ratio["scaled"] - ratio["paper"] < 0.02
    models = our_study().at(1.0).accuracy.query("model != 'empirical'")
    assert (models["expected_defaults_low"] > models["defaults"]).all()
    large = our_study().splits.query("model == 'empirical' and group == 'Over USD 2bn'")
    assert (large["expected_defaults"] > 2 * large["defaults"]).tolist() == [True] * 3
    china = study_table("china").set_index("model").loc["empirical"]
    assert china["accuracy_ratio"] < china["leverage_accuracy_ratio"]
    assert study_table("level").groupby("horizon")["date"].nunique().to_dict() == {1: 9, 2: 1}


def test_no_level_is_published_from_folds_of_firms():
    empirical = our_study().accuracy.query("model == 'empirical'")
    assert empirical[["expected_defaults", "log_loss", "brier"]].isna().all(axis=None)
    buckets = our_study().buckets.query("model == 'empirical'").groupby("horizon")["forecasts"]
    first = study_table("level").query("default_point == 'total'").groupby(["horizon", "fitted_on"])
    assert buckets.sum().equals(first["forecasts"].sum().groupby("horizon").first())


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)
def test_the_manual_has_the_shipped_figures(page):
    written = page.read_text(encoding="utf-8")
    assert "<!-- study: " in written
    assert manual.filled(written) == written


def test_the_cds_line_is_what_the_data_give(shared):
    data = shared / "data"
    rows = market.spreads(data / "us_cds", read_book(data, "us_cds"), "total")
    line, ours = market.fit_cds(rows)[0], shipped()["total"].cds
    assert line.coefficients == pytest.approx(ours.coefficients, rel=1e-3)
    errors = rows["value"] - on_line(ours, rows["pd"], rows["size"])
    assert np.mean((ours.errors[0] < errors) & (errors < ours.errors[1])) == pytest.approx(
        0.9, abs=0.03
    )


@pytest.fixture
def data_for_2025(shared, tmp_path):
    """Balance sheets are the slowest to read, and a forecast of 2025 can use only these."""
    for name in ("us_defaults", RATES.parent):
        (tmp_path / name).mkdir()
        for file in (shared / "data" / name).iterdir():
            shutil.copyfile(file, tmp_path / name / file.name)
    path = tmp_path / "us_defaults/debt.csv"
    debt = pd.read_csv(path, dtype=str, keep_default_na=False)
    debt[debt["date"].between("2023-08", "2025-06")].to_csv(path, index=False)
    return tmp_path


@pytest.mark.long
def test_one_year_of_us_defaults_gives_the_shipped_figures(data_for_2025, monkeypatch):
    # The data checks change no figure.
    monkeypatch.setattr("analysis.backtest.forecasts.data_warnings", lambda _: ())
    book = set_for_all(default_point="total")(read_book(data_for_2025, "us_defaults"))
    book = replace(book, settings=replace(book.settings, models=("negig",)))
    dates = [day for day in defaults.dates_of(book, 1.0) if day.year == 2025]
    made = defaults.make_forecasts(book, dates, with_score=True, jobs=1)
    raw, mapped = accuracy(with_empirical(made.table)).to_dict("records")
    ours = our_study().at(1.0).splits.query("group == '2025'").set_index("model")
    for name in ("forecasts", "defaults", "expected_defaults", "accuracy_ratio"):
        assert raw[name] == pytest.approx(ours.loc["negig", name], rel=1e-3)
    # The shipped total is from lines that were each fitted on nine tenths of the firms.
    assert mapped["expected_defaults"] == pytest.approx(
        ours.loc["empirical", "expected_defaults"], rel=0.03
    )


def test_the_watchlists_rule_meets_its_targets_on_other_firms_and_on_later_dates():
    rule, _, plain, leverage, later = study_table("watch").to_dict("records")
    for each in (rule, later):
        assert each["flagged"] <= 0.25
        assert each["caught"] >= 0.9 > leverage["caught"]
        assert each["reentries"] < 0.12 < 1 / 3 < plain["reentries"]
