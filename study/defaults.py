"""The models and the empirical PD against real defaults."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.backtest.forecasts import SCORE, Forecasts, before_default, make_forecasts
from analysis.backtest.results import Results, accuracy
from analysis.backtest.timing import forecast_dates
from analysis.evidence.default_rates import HORIZONS, cross_validated, fit_default_rates
from analysis.evidence.figures import MODEL
from analysis.wording.formats import EMPIRICAL
from data.books.book import Book
from data.books.editing import set_for_all, set_settings
from data.issuers.issuer import DefaultPoint
from data.reference.evidence import DefaultRates

# The first month end on which most firms have a full window, and the last known default.
FIRST_DATE, OUTCOMES_END = date(2022, 2, 28), date(2026, 6, 23)
_VARIANT_MODEL = "neggamma"


def dates_of(book: Book, horizon: float) -> list[date]:
    return forecast_dates(set_settings(as_of=OUTCOMES_END)(book), horizon, FIRST_DATE)


def forecast(book: Book, horizons: tuple[float, ...] = (1.0,), **settings: Any) -> Forecasts:
    book = set_settings(as_of=OUTCOMES_END, **settings)(book)
    return make_forecasts(book, dates_of(book, min(horizons)), horizons, with_score=True)


def fit(book: Book, point: DefaultPoint) -> tuple[DefaultRates, list[dict[str, Any]]]:
    """The rates, and how they did on issuers that they were not fitted on."""
    made = forecast(set_for_all(default_point=point)(book), models=(MODEL,))
    scores = made.one_year_scores
    raw, mapped = (
        accuracy(_with_unseen(made)).set_index("model").loc[[MODEL, EMPIRICAL]].itertuples()
    )
    measures = {
        "expected_over_observed": (
            mapped.expected_defaults / mapped.defaults,
            raw.expected_defaults / raw.defaults,
        ),
        "pseudo_r2": (
            1 - mapped.log_loss / mapped.constant_log_loss,
            1 - raw.log_loss / raw.constant_log_loss,
        ),
        "accuracy_ratio": (mapped.accuracy_ratio, raw.accuracy_ratio),
    }
    checks = [
        {
            "figure": "empirical_pd",
            "measure": name,
            "value": value,
            "baseline": baseline,
            "observations": len(scores),
            "issuers": mapped.issuers,
        }
        for name, (value, baseline) in measures.items()
    ]
    return fit_default_rates(scores, made.end), checks


def backtest(book: Book) -> Results:
    return Results.of(_with_unseen(forecast(book, HORIZONS)), before_default(book, 1.0))


def variants(data: Path, book: Book) -> pd.DataFrame:
    """One model at one year, under the choices that an analyst might make differently."""
    exits = pd.read_csv(data / "us_defaults" / "exits.csv", parse_dates=["date"])
    distressed = exits[exits["status"] == "distressed_exit"].set_index("issuer")["date"].dt.date
    with_exits = [
        replace(i, default_date=i.default_date or distressed.get(i.name)) for i in book.issuers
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
        table = forecast(each, models=(_VARIANT_MODEL,)).table
        rows.append(accuracy(table[table["model"] != SCORE]).assign(variant=name))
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


def _with_unseen(made: Forecasts) -> pd.DataFrame:
    """The rows of the score become empirical PDs, each fitted without its issuer."""
    scores, table = made.one_year_scores, made.table
    unseen = pd.DataFrame(
        cross_validated(scores, made.end),
        pd.MultiIndex.from_frame(scores[["issuer", "date"]]),
        HORIZONS,
    ).stack()
    rows = table[table["model"] == SCORE]
    found = unseen.reindex(pd.MultiIndex.from_frame(rows[["issuer", "date", "horizon"]]))
    empirical = rows.assign(model=EMPIRICAL, pd=np.asarray(found))
    return pd.concat([table[table["model"] != SCORE], empirical], ignore_index=True)
