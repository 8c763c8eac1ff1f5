"""The models and the empirical PD against real defaults."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.backtest.accuracy import accuracy
from analysis.backtest.breakdowns import buckets
from analysis.backtest.forecasts import SCORE, Forecasts, before_default, make_forecasts
from analysis.backtest.results import Results, with_empirical
from analysis.backtest.timing import forecast_dates
from analysis.backtest.unseen import by_newest_fit, level_by_date, on_later_dates, on_other_issuers
from analysis.evidence.default_rates import HORIZONS, fit_default_rates
from analysis.evidence.figures import MODEL
from analysis.wording.formats import EMPIRICAL
from data.books.book import Book
from data.books.editing import set_for_all, set_settings
from data.default_point import DefaultPoint
from data.reference.evidence import DefaultRates

# The first month end on which most firms have a full window, and the last known default.
FIRST_DATE, OUTCOMES_END = date(2022, 2, 28), date(2026, 6, 23)
_CHINA_FIRST_DATE, _CHINA_OUTCOMES_END = date(2014, 6, 30), date(2021, 6, 30)
_VARIANT_MODEL = "neggamma"


def dates_of(book: Book, horizon: float) -> list[date]:
    return forecast_dates(set_settings(as_of=OUTCOMES_END)(book), horizon, FIRST_DATE)


def forecast(book: Book, horizons: tuple[float, ...] = (1.0,)) -> Forecasts:
    """The book's models' forecasts on the study's dates, with the score if its model is one."""
    book = set_settings(as_of=OUTCOMES_END)(book)
    with_score = MODEL in book.settings.models
    return make_forecasts(book, dates_of(book, min(horizons)), horizons, with_score=with_score)


def year_errors(data: Path) -> list[float]:
    """How much S&P's US speculative-grade default rate has varied, over spans of each horizon.

    Our own years are too few and too calm to show it. Only years before them count, so the range
    is tested on outcomes that did not set its width.
    """
    table = data.parent / "reference" / "portfolio" / "sp_annual_1981_2024.csv"
    rates = pd.read_csv(table, index_col="year")["speculative_us"].loc[: FIRST_DATE.year - 1]
    return [float(np.log(rates.rolling(int(years)).sum()).std()) for years in HORIZONS]


def fit(book: Book, point: DefaultPoint, errors: list[float]) -> tuple[DefaultRates, pd.DataFrame]:
    """The default rates for one default point, and how their level did on later dates."""
    book = set_for_all(default_point=point)(book)
    made = forecast(set_settings(models=(MODEL,))(book))
    scores = made.one_year_scores
    level = level_by_date(on_later_dates(scores, made.end, errors))
    return fit_default_rates(scores, made.end, errors), level.assign(default_point=point)


def backtest(book: Book, errors: list[float]) -> Results:
    """The results of every model, and of the empirical PD on data that it was not fitted on.

    Its ranking comes from folds of issuers, and its buckets from later dates.
    """
    made = forecast(book, HORIZONS)
    scores, models = made.one_year_scores, made.table[made.table["model"] != SCORE]
    unseen = on_other_issuers(scores, made.end, errors)
    found = Results.of(pd.concat([models, unseen], ignore_index=True), before_default(book, 1.0))
    # Folds of issuers share their dates, and so cannot test the level.
    of_level = _columns_on_the_level(found.accuracy)
    of_level.remove("log_loss_best")  # it only names a model
    found.accuracy.loc[found.accuracy["model"] == EMPIRICAL, of_level] = np.nan
    later = by_newest_fit(on_later_dates(scores, made.end, errors))
    return replace(found, buckets=buckets(pd.concat([models, later], ignore_index=True)))


def china(book: Book) -> pd.DataFrame:
    """How the PDs ranked in China. The set counts too few defaults to test their level."""
    book = set_settings(as_of=_CHINA_OUTCOMES_END, models=("merton", MODEL))(book)
    dates = forecast_dates(book, 1.0, _CHINA_FIRST_DATE, every_months=6)
    found = accuracy(with_empirical(make_forecasts(book, dates, with_score=True).table))
    return found.drop(columns=[*_columns_on_the_level(found), "constant_log_loss"])


def _columns_on_the_level(accuracy: pd.DataFrame) -> list[str]:
    return [name for name in accuracy if name.startswith(("expected", "log_loss", "brier"))]


def variants(data: Path, book: Book) -> pd.DataFrame:
    """One model at one year, under the choices that an analyst might make differently."""
    exits = pd.read_csv(data / "us_defaults" / "exits.csv", parse_dates=["date"])
    distressed = exits[exits["status"] == "distressed_exit"].set_index("issuer")["date"].dt.date
    with_exits = [
        replace(issuer, default_date=issuer.default_date or distressed.get(issuer.name))
        for issuer in book.issuers
    ]
    books = {
        "paper": book,
        "scaled": set_settings(kurtosis="scaled")(book),
        "real-world": set_settings(measure="real-world")(book),
        "liabilities": set_for_all(default_point="liabilities")(book),
        "distressed-exits": replace(book, issuers=tuple(with_exits)),
    }
    rows = []
    for name, each in books.items():
        table = forecast(set_settings(models=(_VARIANT_MODEL,))(each)).table
        rows.append(accuracy(table).assign(variant=name))
    kept = [
        "variant",
        "model",
        "forecasts",
        "defaults",
        "expected_defaults",
        "accuracy_ratio",
        "log_loss",
        "constant_log_loss",
    ]
    return pd.concat(rows)[kept]
