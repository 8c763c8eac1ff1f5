"""A download keeps every header that a release wrote. These were read from the releases' files."""

import io

import numpy as np
import pandas as pd
import pytest
import streamlit as st

from data.books.book import Book
from data.issuers.issuer import BalanceSheet, Source
from data.reference.ratings import RatingBand, RatingScale
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import make_issuer, make_note
from tests.pages.test_pages import every_view, listed, open_page

# By page and tab, then by file. Where the releases differ, the later one's order comes first.
RELEASED = {
    ("term_structure", ""): {
        "acme-at-maturity": "Model|PD|Assets|Debt value|Asset volatility|Distance (sd)|"
        "Log distance|Recovery|Default-rate equivalent",
        "acme-term-structure": "Horizon|Merton",
    },
    ("compare", ""): {
        "ranking": "#|Company|Merton|Stressed|Empirical, 1 year|Implied|Rating|Warnings|"
        "Typical CDS|Δ 1 month|Δ 3 months|Model spread|Leverage|Volatility|Distance (sd)|"
        "Log distance|Bands worse|Issuer|Sector|Currency|As of|Warnings and reasons|"
        "Equivalent|Spread",
        "curves": "Issuer|Model|Horizon (years)|PD",
        "master-scale": "|".join(["Band", *map(str, range(1, 16))]),
    },
    ("calibration", ""): {
        "acme-fitted-parameters": "Model|Parameters|Assets|Steps|Paper's rule met at|Time (ms)|"
        "Started from|Half steps",
        "acme-calibration-steps": "Model|Step|Parameter|Value|Largest change",
        "acme-implied-assets": "Date|Market cap|Merton",
    },
    ("stability", ""): {
        "parameter-stability": "Issuer|Model|Parameter|At 1 year|At 15 years|Lowest|Highest|Range",
        "parameters-by-maturity": "Issuer|Model|Parameter|Maturity|Value",
    },
    ("history", ""): {
        "acme-history": "Date|Issuer|Merton|Empirical, 1 year|Implied rating|Typical CDS",
    },
    ("stress", ""): {
        "acme-stress": "Model|Horizon|Base|Stressed|Change",
        "acme-stress-grid": "Debt shock|Market cap shock|PD",
        "acme-reverse-stress": "Model|Fall in market cap|New debt that leaves the firm",
    },
    ("model_checks", ""): {
        "acme-kurtosis": "Kurtosis|Model|PD",
        "acme-bands": "Horizon|Merton|Merton low|Merton high",
        "acme-influential-days": "Window|Market cap move|Merton",
        "acme-returns": "Model|Fit|Largest gap|Chance of the worst fall|Observed skewness|"
        "Implied skewness",
    },
    ("issuers", "Debt"): {
        "issuers": "Issuer|Debt|Maturity|Shares|Currency|Unit|Rating|Sector|Market cap|State|"
        "Company|History|Default date",
        "acme-balance-sheets": "Period end|Total debt|Short-term debt|Long-term debt|"
        "Total liabilities|Published",
        "acme-sources": "Figure|Source|Dated",
    },
    ("issuers", "Data checks"): {"data-warnings": "Issuer|Warning|Kind"},
    ("backtest", ""): {
        "study-accuracy": "model|horizon|forecasts|defaults|no_fit|expected_defaults|"
        "expected_defaults_low|expected_defaults_high|accuracy_ratio|accuracy_ratio_low|"
        "accuracy_ratio_high|log_loss|log_loss_low|log_loss_high|brier|brier_low|brier_high|"
        "issuers|defaulted_issuers|no_fit_defaults|first_date|last_date|constant_log_loss|"
        "leverage_accuracy_ratio|accuracy_ratio_best|accuracy_ratio_gap|accuracy_ratio_gap_low|"
        "accuracy_ratio_gap_high|log_loss_best|log_loss_gap|log_loss_gap_low|log_loss_gap_high",
        "study-buckets": "model|horizon|pd_from|pd_to|forecasts|defaults|predicted|observed|"
        "observed_low|observed_high",
        "study-power-curve": "model|horizon|share|caught",
        "study-splits": "Group|Forecasts|Defaults|Merton|NegGamma|NegIG|Empirical PD|"
        "Merton's accuracy ratio",
        "study-paths": "model|months|issuers|low|median|high|survivors",
        "study-figures": "Figure|Test|Result|Baseline|Size alone|Sample",
        "study-settings": "NegGamma at one year, with|Forecasts|Defaults|Expected over observed|"
        "Accuracy ratio|Log loss",
    },
}
ACME = make_issuer(
    debt=None,
    balance_sheets=(BalanceSheet(total_debt=1500.0),),
    company="Acme Holdings",
    currency="USD",
    unit="millions",
    sources=(Source("Debt", "A filing"),),
    notes=(make_note("Check the debt."),),
)
BOOK = Book((ACME,), Settings(("merton",)), (Scenario("Wild", volatility_shock=0.5),), "Wild")


@pytest.fixture
def downloads(monkeypatch):
    def of(page, tab="", book=BOOK):
        offered = {}
        monkeypatch.setattr(
            st, "download_button", lambda _, make, name, *__, **___: offered.update({name: make})
        )
        app, _ = open_page(page, book)
        if tab:
            app.session_state["issuers tab"] = tab
            app.run()
        else:
            list(every_view(app))
        return lambda name: pd.read_csv(io.BytesIO(offered[f"{name}.csv"]()))

    return of


@pytest.mark.parametrize(("page", "tab"), RELEASED)
def test_a_download_keeps_its_released_headers_and_adds_only_at_the_end(downloads, page, tab):
    read = downloads(page, tab)
    for name, joined in RELEASED[page, tab].items():
        table, headers = read(name), joined.split("|")
        # Only some books get this column.
        assert (
            list(table.drop(columns="Outside evidence", errors="ignore"))[: len(headers)] == headers
        )
        if "Issuer" in headers:
            assert set(table["Issuer"]) == {"Acme"}, name


def test_a_safe_issuer_has_one_empirical_pd_in_the_file_the_grade_and_on_screen(downloads):
    # Only a PD that is held at its floor is nearer to the second band.
    scale = RatingScale("Ours", (1.0,), (RatingBand("1", (1e-5,)), RatingBand("2", (1e-3,))))
    book = Book((make_issuer(debt=20.0),), Settings(("merton",)), master_scale=scale)
    (row,) = downloads("compare", book=book)("ranking").to_dict("records")
    (card,) = listed(open_page("term_structure", book)[0], "empirical-pd")
    assert row["Grade"] == 2
    shown = float(card.removesuffix("%")) / 100
    assert shown == pytest.approx(row["Empirical, 1 year"], abs=5e-5)


def test_columns_that_left_the_screen_keep_their_meaning(downloads):
    issuers = tuple(make_issuer(str(debt), debt=debt, maturity=4.0) for debt in (900.0, 2500.0))
    book = Book(issuers, Settings(("merton",)), view={"horizon": 10.0})
    read = downloads("compare", book=book)
    rates = read("master-scale").set_index("Band").map(lambda cell: float(cell[:-1]) / 100)

    def nearest_band(probability, years):
        return np.log(rates[str(years)] / probability).abs().idxmin()

    ranking = read("ranking")
    (detail,) = downloads("term_structure", book=book)("900-0-at-maturity").to_dict("records")
    assert list(ranking["Equivalent"]) == [nearest_band(each, 10) for each in ranking["Merton"]]
    assert ranking["Equivalent"].nunique() == 2
    assert list(ranking["Spread"]) == list(ranking["Model spread"])
    assert detail["Default-rate equivalent"] == nearest_band(detail["PD"], 4)
