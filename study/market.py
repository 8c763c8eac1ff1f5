"""The implied rating and the typical CDS, against agency ratings and market quotes."""

from pathlib import Path
from typing import NamedTuple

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

_RATING_LIFE, _QUOTE_LIFE = pd.Timedelta(days=365), pd.Timedelta(days=5)
_HALF_YEAR_ENDS, _QUARTER_ENDS = (6, 12), (3, 6, 9, 12)
# Which columns of `terms` a line is fitted on.
_CONSTANT, _SIZE_ALONE, _SCORE_AND_SIZE = [0], [0, 2], [0, 1, 2]


class Check(NamedTuple):
    """How often a figure passed one test, beside a constant and a line in size alone."""

    figure: str
    measure: str
    value: float
    baseline: float
    size_alone: float
    observations: int
    issuers: int


def ratings(data: Path, book: Book, point: DefaultPoint) -> pd.DataFrame:
    """Half-year ends, each with the band of its latest rating of the past year."""
    given = pd.read_csv(data / "us_ratings" / "ratings.csv", parse_dates=["date"])
    # Egan-Jones is paid by investors, and rates on a scale that committees seldom use.
    given = given[~given["agency"].str.startswith("Egan-Jones")]
    position = {name: place for place, name in enumerate(STANDARD_SCALE.names)}
    given = given.assign(value=given["rating"].map(STANDARD_SCALE.band_of).map(position))
    return _beside_scores(given, book, point, _HALF_YEAR_ENDS, _RATING_LIFE)


def spreads(folder: Path, book: Book, point: DefaultPoint) -> pd.DataFrame:
    """Quarter ends, each with the log of its five-year CDS spread in basis points."""
    wide = pd.read_csv(folder / "cds.csv", index_col=0, parse_dates=True).rename_axis("date")
    quotes = wide.where(wide > 0).melt(var_name="issuer", ignore_index=False).reset_index()
    quotes = quotes.assign(value=np.log(quotes["value"]))
    return _beside_scores(quotes, book, point, _QUARTER_ENDS, _QUOTE_LIFE)


def fit_rating(rows: pd.DataFrame) -> tuple[SizedLine, list[Check]]:
    """The implied rating's line, and how it did on issuers left out of the fit."""
    agency = rows["value"]
    our_miss = np.abs(rating_band(_unseen(rows, _SCORE_AND_SIZE)) - agency)
    size_miss = np.abs(rating_band(_unseen(rows, _SIZE_ALONE)) - agency)
    commonest_miss = np.abs(agency.mode()[0] - agency)
    checks = [
        Check(
            "implied_rating",
            measure,
            value=np.mean(our_miss <= bands),
            baseline=np.mean(commonest_miss <= bands),
            size_alone=np.mean(size_miss <= bands),
            observations=len(rows),
            issuers=rows["issuer"].nunique(),
        )
        for measure, bands in (("same_band", 0), ("within_one_band", 1))
    ]
    return _fit(rows), checks


def fit_cds(rows: pd.DataFrame) -> tuple[SizedLine, list[Check]]:
    """The typical CDS's line, and how it did on issuers left out of the fit."""
    check = Check(
        "typical_cds",
        "within_factor_2",
        value=_share_within_double(rows, _unseen(rows, _SCORE_AND_SIZE)),
        baseline=_share_within_double(rows, _unseen(rows, _CONSTANT)),
        size_alone=_share_within_double(rows, _unseen(rows, _SIZE_ALONE)),
        observations=len(rows),
        issuers=rows["issuer"].nunique(),
    )
    return _fit(rows), [check]


def check_banks(rows: pd.DataFrame, line: SizedLine) -> Check:
    """The typical CDS on banks, with no refit. The baseline has seen them: it is their own mean."""
    return Check(
        "typical_cds",
        "banks_within_factor_2",
        value=_share_within_double(rows, on_line(line, rows["pd"], rows["size"])),
        baseline=_share_within_double(rows, rows["value"].mean()),
        size_alone=np.nan,
        observations=len(rows),
        issuers=rows["issuer"].nunique(),
    )


def _beside_scores(
    given: pd.DataFrame,
    book: Book,
    point: DefaultPoint,
    months: tuple[int, ...],
    life: pd.Timedelta,
) -> pd.DataFrame:
    """The scores at the ends of these `months`, each with the last value given within `life`."""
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


def _fit(rows: pd.DataFrame) -> SizedLine:
    """The line on all the rows, with the errors that it made on issuers left out of the fit."""
    constant, by_score, by_size = fit_line(terms(rows["pd"], rows["size"]), rows["value"]).tolist()
    errors = rows["value"] - _unseen(rows, _SCORE_AND_SIZE)
    low, high = np.quantile(errors, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
    smallest, largest = (float(f"{size:.2g}") for size in rows["size"].quantile([0.01, 0.99]))
    return SizedLine((constant, by_score, by_size), (low, high), (smallest, largest))


def _unseen(rows: pd.DataFrame, columns: list[int]) -> Array:
    """Each row's value by a line that was fitted without its issuer, on these `columns`."""
    inputs, values = terms(rows["pd"], rows["size"])[:, columns], rows["value"].to_numpy()
    folds, predicted = folds_by_issuer(rows["issuer"]), np.empty(len(values))
    for fold in range(FOLDS):
        left_out = folds == fold
        predicted[left_out] = inputs[left_out] @ fit_line(inputs[~left_out], values[~left_out])
    return predicted


def _share_within_double(rows: pd.DataFrame, log_spread: Array | float) -> float:
    return float(np.mean(np.abs(rows["value"] - log_spread) <= np.log(2)))
