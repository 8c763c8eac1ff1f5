"""The table of PDs."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from analysis.evidence import wording
from analysis.evidence.figures import figures_for
from analysis.scoring.assessment import assess
from analysis.scoring.parallel import in_parts
from analysis.scoring.scores import score
from analysis.wording import formats
from data.books.book import Book
from data.issuers.issuer import Issuer
from data.scenario import Scenario
from data.settings import Settings

from .caller import Caller


def pd_table(
    book: Book,
    horizons: Sequence[float],
    scenario: Scenario | None,
    caller: Caller,
    *,
    band: bool,
    empirical: bool,
    jobs: int | None = None,
) -> pd.DataFrame:
    work = partial(_score_part, book.settings, horizons, scenario, band, empirical)
    fits_each = len(book.settings.models) * len(horizons)
    progress = caller.progress(f"Scoring {formats.count(len(book.issuers), 'issuer')}")
    scores = pd.concat(in_parts(work, book.issuers, fits_each, progress, jobs), ignore_index=True)
    if scenario:
        caller.warn(f"The results are stressed: {scenario.describe()}.")
    caller.warn_of_scores(scores, "the columns warnings and message")
    if empirical:
        caller.say(wording.caveat(book.settings))
    return scores


def _score_part(
    settings: Settings,
    horizons: Sequence[float],
    scenario: Scenario | None,
    band: bool,
    empirical: bool,
    issuers: Sequence[Issuer],
) -> pd.DataFrame:
    scores = score(issuers, settings, horizons, scenario=scenario, band=band)
    if not settings.rate_curves:
        scores = scores.drop(columns="rate")  # it is the flat one that the user gave
    if not empirical:
        return scores
    found = figures_for([assess(issuer, settings) for issuer in issuers], scenario)
    figures = scores["issuer"].map({i.name: each for i, each in zip(issuers, found, strict=True)})
    return scores.assign(
        warnings=scores["warnings"] + figures.map(lambda each: each.notices),
        empirical_pd=[f.pd_at(h).value for f, h in zip(figures, scores["horizon"], strict=True)],
        implied_rating=[each.rating for each in figures],
        typical_cds_bp=[1e4 * each.cds.value for each in figures],
    )
