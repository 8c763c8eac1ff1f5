"""What we ship, against its targets, the manual, and a slice of the data that it came from."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.backtest.results import accuracy, our_study, with_empirical
from analysis.evidence.figures import on_line
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table
from study import defaults, manual, market
from study.books import read_book


def test_the_targets_are_met_on_unseen_firms():
    checks = study_table("validation").query("default_point == 'total'").set_index("measure")
    value = checks["value"]
    assert abs(value["expected_over_observed"] - 1) <= 0.15
    assert value["pseudo_r2"] >= 0.36
    assert abs(value["accuracy_ratio"] - checks["baseline"]["accuracy_ratio"]) <= 0.01
    assert value["within_one_band"] >= 0.9
    assert value["within_factor_2"] >= 0.78


def test_the_study_bears_out_what_the_pages_say_in_words():
    loss = study_table("variants").set_index("variant")["log_loss"]
    assert loss["paper"] < loss["scaled"] < loss["real-world"]
    study = our_study().at(1.0)
    models = study.accuracy.query("model != 'empirical'")
    assert (models["expected_defaults_low"] > models["defaults"]).all()
    large = study.splits.query("model == 'empirical' and by == 'size'").iloc[-1]
    assert large["expected_defaults"] > 2 * large["defaults"]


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


def test_one_year_of_us_defaults_gives_the_shipped_figures(shared):
    """The two forecast dates of 2025, from the files as they stand."""
    book = read_book(shared / "data", "us_defaults")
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
