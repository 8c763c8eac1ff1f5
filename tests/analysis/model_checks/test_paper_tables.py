"""The paper's four tables, from the authors' workbook. Differences from the print are listed."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from analysis.model_checks import replication
from analysis.scoring.assessment import assess
from analysis.scoring.scores import fits_at, score
from analysis.stability import movement, parameters_by_maturity
from data.reference import paper_tables
from data.settings import Settings
from tests.builders import PAPER_MODELS

PAPER = Settings()


@pytest.fixture(scope="module")
def printed(shared):
    return lambda name: pd.read_csv(shared / f"reference/paper_{name}.csv", index_col="issuer")


def fits_of(book, name, settings=PAPER):
    return fits_at(assess(book.named([name])[0], settings).snapshot, settings, 1.0)


def test_calibration_table(paper_book, printed):
    table = printed("calibration")
    for name, row in table.iterrows():
        fits = fits_of(paper_book, name)
        jumps, merton = fits["neggamma"], fits["merton"]
        assert jumps.debt == pytest.approx(4998 if name == "GET FP" else row.debt, abs=0.5)
        assert jumps.model.values == pytest.approx((row["lambda"], row.rho), abs=0.001), name
        assert 100 * merton.model.volatility == pytest.approx(row.sigma_pct, abs=0.01), name
        assert jumps.asset_values[-1] == pytest.approx(row.neggamma_assets, abs=1), name
        assert merton.asset_values[-1] == pytest.approx(row.merton_assets, abs=1), name
    assert len(table) == 15


@pytest.mark.parametrize(
    ("measure", "differences"),
    [
        ("risk-neutral", {}),
        ("real-world", {("PIA IM", "neggamma_1y"): 0.43, ("LHA GY", "merton_5y"): 81.53}),
    ],
)
def test_pd_tables(paper_book, printed, measure, differences):
    table = printed(f"{measure.replace('-', '_')}_pd_pct")
    settings = Settings(models=("merton", "neggamma", "negig"), measure=measure)
    scores = score(paper_book.named(list(table.index)), settings, [1, 5])
    ours = {(r.issuer, f"{r.model}_{r.horizon:.0f}y"): 100 * r.pd for r in scores.itertuples()}
    assert len(ours) == 90
    off = {cell: value for cell, value in ours.items() if not abs(value - table.loc[cell]) <= 0.015}
    assert off == pytest.approx(differences, abs=0.015)


def test_symvg_table(paper_book, printed):
    table, off = printed("symvg"), {}
    for name, row in table.iterrows():
        fit = fits_of(paper_book, name, Settings(models=("symvg",), maturity_clock="fixed"))[
            "symvg"
        ]
        percent = 100 * fit.default_probability()
        if abs(percent - row.symvg_pd_pct) > 0.015:
            off[name] = percent
            continue
        assert fit.model.volatility == pytest.approx(row.sigma, abs=0.0005), name
        assert fit.model.variance_rate == pytest.approx(row.nu, abs=0.01), name
        if name == "CO FP":
            assert fit.asset_values[-1] == pytest.approx(16473, abs=1)
    assert off == pytest.approx({"FR FP": 1.69, "PIA IM": 0.53}, abs=0.015)
    assert len(table) == 14


def test_our_copy_of_the_tables_equals_the_print(printed):
    for ours, table in (
        (paper_tables.CALIBRATION, printed("calibration")),
        (paper_tables.RISK_NEUTRAL, printed("risk_neutral_pd_pct").iloc[:, 2:]),
        (paper_tables.REAL_WORLD, printed("real_world_pd_pct").iloc[:, 2:]),
        (paper_tables.SYMVG, printed("symvg").iloc[:, :4]),
    ):
        assert ours == {name: tuple(row) for name, row in table.iterrows()}


def test_printed_parameters_give_the_printed_pds_without_the_workbook():
    table = replication.compare_pds([]).query("table == 'Risk-neutral'")
    table = table.dropna(subset="from_parameters")
    assert len(table) == 30
    assert list(table["from_parameters"]) == pytest.approx(list(table["printed"]), abs=1.5e-4)


def test_the_method_page_ignores_the_analysts_edits(paper_book):
    edited = [replace(each, debt=2 * each.debt, debt_adjustment=50) for each in paper_book.issuers]
    table = replication.compare_pds(replication.paper_issuers(edited))
    get = table.query("issuer == 'GET FP'")
    assert list(get["calibrated"]) == pytest.approx(list(get["printed"]), abs=1.5e-4)


@pytest.mark.parametrize(
    ("name", "percents"),
    [
        ("GET FP", [1.50, 1.30, 0.07]),
        ("DAI GY", [3.26, 3.16, 0.79]),
        ("LHA GY", [7.29, 7.40, 5.45]),
    ],
)
def test_kurtosis_settings(paper_book, name, percents):
    fits = [fits_of(paper_book, name, Settings(kurtosis=k)) for k in ("paper", "excess", "scaled")]
    found = [100 * each["neggamma"].default_probability() for each in fits]
    assert found == pytest.approx(percents, abs=0.005)


@pytest.mark.parametrize("kurtosis", ["excess", "scaled"])
def test_thin_tails_name_merton_as_the_limit(paper_book, kurtosis):
    settings = Settings(PAPER_MODELS, kurtosis=kurtosis, as_of=date(2012, 12, 14))
    scores = score(paper_book.named(["EO FP"]), settings)
    assert list(scores["status"]) == ["ok", "thin_tails", "thin_tails", "thin_tails"]
    assert scores["pd"][1:].isna().all()
    assert "Merton" in scores["message"][1]


def test_one_fit_for_all_horizons(paper_book):
    settings = Settings(models=("merton",), term_structure="single")
    assert score(paper_book.named(["DAI GY"]), settings, [5])["pd"][0] == pytest.approx(
        0.149, abs=5e-4
    )


def test_merton_volatility_of_the_pypi_package(paper_book):
    fit = fits_of(paper_book, "GET FP", Settings(maturity_clock="fixed"))["merton"]
    assert fit.model.volatility == pytest.approx(0.239271, abs=1e-6)


def test_stability_depends_on_leverage(paper_book):
    settings = Settings(models=("merton",))
    snapshots = [assess(each, settings).snapshot for each in paper_book.named(["DAI GY", "GET FP"])]
    moves = movement(parameters_by_maturity(snapshots, settings))
    assert moves[["first", "last"]].round(2).to_numpy().tolist() == [[0.11, 0.35], [0.24, 0.31]]
