"""Each borrower's one-year PD under a source, and where it really comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.lead import lead_pds
from analysis.progress import Progress, no_progress, part_of
from analysis.scoring.assessment import Assessment, assess
from analysis.wording.formats import EMPIRICAL
from data.books.book import Book
from data.errors import InputError
from data.reference.ratings import STANDARD_SCALE
from data.scenario import Scenario
from engine import MODELS

RATING, OVERRIDE, NOT_COVERED, DEFAULTED = "rating", "override", "not covered", "defaulted"
SOURCES = (EMPIRICAL, RATING, *MODELS)


def with_pds(
    borrowers: pd.DataFrame,
    book: Book,
    sources: Sequence[str],
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> dict[str, pd.DataFrame]:
    """Returns for each source the table of borrowers with `pd`, `pd_source` and `warnings`."""
    _require_known(sources)
    settings = replace(book.dated_settings, measure="risk-neutral")
    held = borrowers["group"][~borrowers["defaulted"]].unique().tolist()
    assessments = [assess(issuer, settings) for issuer in book.named(held)]
    current = [each for each in assessments if each.snapshot and not each.snapshot.ended]
    borrowers = borrowers.assign(warnings=_warnings(borrowers["group"], assessments))
    rates = {rating: long_run_rate(rating, book) for rating in set(borrowers["rating"])}
    tables = {}
    for done, source in enumerate(sources):
        part = part_of(progress, done / len(sources), (done + 1) / len(sources))
        scores = _scores(current, source, scenario, part)
        tables[source] = _with_first_pd(borrowers, source, scores, rates)
    return tables


def _require_known(sources: Sequence[str]) -> None:
    for source in sources:
        if source not in SOURCES:
            raise InputError(
                f"There is no source of PDs called {source!r}.",
                f"Choose from {', '.join(SOURCES)}.",
            )


def _warnings(groups: pd.Series, assessments: Sequence[Assessment]) -> pd.Series:
    """Returns for each borrower why its issuer has no score, and the warnings about its data."""
    notices = {}
    for each in assessments:
        notices[each.issuer.name] = (each.reason, *each.warnings) if each.reason else each.warnings
    return pd.Series([notices.get(name, ()) for name in groups], groups.index, object)


def _scores(
    assessments: list[Assessment], source: str, scenario: Scenario | None, progress: Progress
) -> dict[str, float]:
    """Returns the source's one-year PD by issuer, with NaN where a model has no fit."""
    if source == RATING or not assessments:
        return {}
    pds = lead_pds(assessments, assessments[0].settings, source, 1.0, scenario, progress)["pd"]
    return dict(zip((each.issuer.name for each in assessments), pds, strict=True))


def _with_first_pd(
    borrowers: pd.DataFrame, source: str, scores: Mapping[str, float], rates: Mapping[str, float]
) -> pd.DataFrame:
    """An override comes first, then the score, then the rating's rate. One in default has no PD."""
    overridden = np.array([each.pd if each else np.nan for each in borrowers["override"]], float)
    scored = borrowers["group"].map(scores).to_numpy(float)
    rated = borrowers["rating"].map(rates).to_numpy(float)
    # Each borrower takes the first of these that holds for it.
    conditions = [
        borrowers["defaulted"].to_numpy(),
        np.isfinite(overridden),
        np.isfinite(scored),
        np.isfinite(rated),
    ]
    return borrowers.assign(
        pd=np.select(conditions, [np.nan, overridden, scored, rated], default=np.nan),
        pd_source=np.select(conditions, [DEFAULTED, OVERRIDE, source, RATING], default=NOT_COVERED),
    )


def long_run_rate(rating: str, book: Book) -> float:
    """Returns a rating's one-year default rate on the book's scale, or else S&P's, or else NaN."""
    for scale in (book.scale, STANDARD_SCALE):
        band = scale.band_of(rating)
        rates = scale.rates_at(1.0) if band else None
        if rates is not None:
            return float(rates[scale.names.index(band)])
    return np.nan
