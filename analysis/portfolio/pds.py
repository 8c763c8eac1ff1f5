"""Each borrower's one-year PD under a source, and where it really comes from."""

from collections.abc import Sequence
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
    """For each source, the borrowers with `pd`, `pd_source` and `warnings`.

    An override comes first, then the source's own figure, then the rating's long-run rate.
    """
    if unknown := [source for source in sources if source not in SOURCES]:
        raise InputError(
            f"There is no source of PDs called {unknown[0]!r}.",
            f"Choose from {', '.join(SOURCES)}.",
        )
    settings = replace(book.dated_settings, measure="risk-neutral")
    held = borrowers["group"][~borrowers["defaulted"]].unique()
    assessments = [assess(issuer, settings) for issuer in book.named(held.tolist())]
    current = [each for each in assessments if each.snapshot and not each.snapshot.ended]
    notices = {
        each.issuer.name: tuple(filter(None, (each.reason, *each.warnings))) for each in assessments
    }
    warnings = [notices.get(name, ()) for name in borrowers["group"]]
    rates = {rating: long_run_rate(rating, book) for rating in set(borrowers["rating"])}
    rated = borrowers["rating"].map(rates).to_numpy(float)
    set_by_hand = np.array([each.pd if each else np.nan for each in borrowers["override"]], float)
    found = {}
    for position, source in enumerate(sources):
        part = part_of(progress, position / len(sources), (position + 1) / len(sources))
        scored = dict(
            zip(
                (each.issuer.name for each in current),
                _scored(current, source, scenario, part),
                strict=False,
            )
        )
        own = np.array([scored.get(name, np.nan) for name in borrowers["group"]], float)
        order = [
            borrowers["defaulted"].to_numpy(),
            *(~np.isnan(each) for each in (set_by_hand, own, rated)),
        ]
        found[source] = borrowers.assign(
            pd=np.select(order, [np.nan, set_by_hand, own, rated], np.nan),
            pd_source=np.select(order, [DEFAULTED, OVERRIDE, source, RATING], NOT_COVERED),
            warnings=pd.Series(warnings, borrowers.index, object),
        )
    return found


def _scored(
    assessments: list[Assessment], source: str, scenario: Scenario | None, progress: Progress
) -> list[float]:
    if source == RATING or not assessments:
        return []
    settings = assessments[0].settings
    return lead_pds(assessments, settings, source, 1.0, scenario, progress)["pd"].tolist()


def long_run_rate(rating: str, book: Book) -> float:
    """On the book's master scale if the rating is on it, and otherwise on S&P's."""
    for scale in (book.scale, STANDARD_SCALE):
        if (band := scale.band_of(rating)) and (rates := scale.rates_at(1.0)) is not None:
            return float(rates[scale.names.index(band)])
    return np.nan
