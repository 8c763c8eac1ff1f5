"""The implied rating and the typical CDS, against agency ratings and market quotes."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.backtest.forecasts import scores_on
from analysis.evidence.estimate import LEVEL, Array
from analysis.evidence.figures import on_line, rating_band
from analysis.evidence.regression import FOLDS, fit_line, folds_by_issuer, terms
from data.books.book import Book
from data.books.editing import set_for_all
from data.default_point import DefaultPoint
from data.reference.evidence import SizedLine
from data.reference.ratings import STANDARD_SCALE

Checks = list[dict[str, Any]]
_RATING_LIFE, _QUOTE_LIFE = pd.Timedelta(days=365), pd.Timedelta(days=5)


def ratings(data: Path, book: Book, point: DefaultPoint) -> pd.DataFrame:
    """Half-year ends, each with the band of its latest rating of the past year."""
    given = pd.read_csv(data / "us_ratings" / "ratings.csv", parse_dates=["date"])
    # Egan-Jones is paid by investors, and rates on a scale that committees seldom use.
    given = given[~given["agency"].str.startswith("Egan-Jones")]
    position = {name: place for place, name in enumerate(STANDARD_SCALE.names)}
    given = given.assign(value=given["rating"].map(STANDARD_SCALE.band_of).map(position))
    return _beside_scores(given, book, point, (6, 12), _RATING_LIFE)


def spreads(folder: Path, book: Book, point: DefaultPoint) -> pd.DataFrame:
    """Quarter ends, each with the log of its five-year CDS spread in basis points."""
    wide = pd.read_csv(folder / "cds.csv", index_col=0, parse_dates=True).rename_axis("date")
    quotes = wide.where(wide > 0).melt(var_name="issuer", ignore_index=False).reset_index()
    quotes = quotes.assign(value=np.log(quotes["value"]))
    return _beside_scores(quotes, book, point, (3, 6, 9, 12), _QUOTE_LIFE)


def fit_rating(rows: pd.DataFrame) -> tuple[SizedLine, Checks]:
    line, unseen = _fit(rows)
    apart = np.abs(rating_band(unseen) - rows["value"])
    by_size = np.abs(rating_band(_unseen(rows, [0, 2])) - rows["value"])
    always = np.abs(rows["value"].mode()[0] - rows["value"])
    return line, [
        _check(rows, "implied_rating", name, apart <= most, always <= most, by_size <= most)
        for name, most in (("same_band", 0), ("within_one_band", 1))
    ]


def fit_cds(rows: pd.DataFrame) -> tuple[SizedLine, Checks]:
    line, unseen = _fit(rows)
    near = (_within_double(rows, x) for x in (unseen, _unseen(rows, [0]), _unseen(rows, [0, 2])))
    return line, [_check(rows, "typical_cds", "within_factor_2", *near)]


def check_banks(rows: pd.DataFrame, line: SizedLine) -> Checks:
    """With no refit. The baseline is the banks' own mean, which flatters it."""
    near = (
        _within_double(rows, x)
        for x in (on_line(line, rows["pd"], rows["size"]), rows["value"].mean())
    )
    return [_check(rows, "typical_cds", "banks_within_factor_2", *near)]


def _beside_scores(
    given: pd.DataFrame,
    book: Book,
    point: DefaultPoint,
    months: tuple[int, ...],
    life: pd.Timedelta,
) -> pd.DataFrame:
    given = given.dropna(subset="value").astype({"date": "datetime64[s]"})
    ends = pd.date_range(given["date"].min(), given["date"].max() + life, freq="ME")
    dates = ends[ends.month.isin(months)].date
    issuers = set_for_all(default_point=point)(book).issuers
    scores = scores_on(dates, book.settings, issuers).sort_values("date", kind="stable")
    given = given[["issuer", "date", "value"]].sort_values("date", kind="stable")
    joined = pd.merge_asof(
        scores.astype({"issuer": str}),
        given.astype({"issuer": str}),
        on="date",
        by="issuer",
        tolerance=life.as_unit("s"),
    )
    return joined.dropna(subset="value")


def _fit(rows: pd.DataFrame) -> tuple[SizedLine, Array]:
    unseen = _unseen(rows, [0, 1, 2])
    a, b, c = fit_line(terms(rows["pd"], rows["size"]), rows["value"]).tolist()
    low, high = np.quantile(rows["value"] - unseen, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
    smallest, largest = (float(f"{size:.2g}") for size in rows["size"].quantile([0.01, 0.99]))
    return SizedLine((a, b, c), (low, high), (smallest, largest)), unseen


def _unseen(rows: pd.DataFrame, columns: list[int]) -> Array:
    """Each row's value by a line, in these of the terms, that was fitted without its issuer."""
    x, y = terms(rows["pd"], rows["size"])[:, columns], rows["value"].to_numpy()
    folds, found = folds_by_issuer(rows["issuer"]), np.empty(len(y))
    for fold in range(FOLDS):
        out = folds == fold
        found[out] = x[out] @ fit_line(x[~out], y[~out])
    return found


def _within_double(rows: pd.DataFrame, log_spread: Array | float) -> pd.Series:
    return np.abs(rows["value"] - log_spread) <= np.log(2)


def _check(rows: pd.DataFrame, figure: str, measure: str, *hits: pd.Series) -> dict[str, Any]:
    shares = dict(
        zip(("value", "baseline", "size_alone"), (each.mean() for each in hits), strict=False)
    )
    counts = {"observations": len(rows), "issuers": rows["issuer"].nunique()}
    return {"figure": figure, "measure": measure, **shares, **counts}
