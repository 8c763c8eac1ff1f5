"""`jumpcredit score`: PDs as CSV on standard output."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

import pandas as pd

from analysis.evidence import wording
from analysis.evidence.figures import figures_for
from analysis.scoring import fitting
from analysis.scoring.assessment import assess
from analysis.scoring.parallel import in_parts
from analysis.scoring.scores import score
from analysis.wording import formats
from analysis.wording.csv_export import to_csv
from data.issuers.issuer import Issuer
from data.scenario import Scenario
from data.settings import Settings

from . import messages
from .loading import load
from .row_warnings import warn_of


def run(options: Namespace) -> None:
    book, scenario = load(options)
    if options.jobs:
        fitting.use_threads(options.jobs)
    work = partial(_score_part, book.settings, scenario, options)
    fits_each = len(book.settings.models) * len(options.horizons)
    progress = messages.progress(f"Scoring {formats.count(len(book.issuers), 'issuer')}")
    parts = in_parts(work, book.issuers, fits_each, progress, options.jobs)

    scores = pd.concat(parts, ignore_index=True)
    if scenario:
        messages.warn(f"The results are stressed: {scenario.describe()}.")
    warn_of(scores, "the columns warnings and message")
    if options.empirical:
        messages.say(wording.caveat(book.settings))
    sys.stdout.write(to_csv(scores))


def _score_part(
    settings: Settings, scenario: Scenario | None, options: Namespace, issuers: Sequence[Issuer]
) -> pd.DataFrame:
    scores = score(issuers, settings, options.horizons, scenario=scenario, band=options.band)
    if not settings.rate_curves:
        scores = scores.drop(columns="rate")  # it is the flat one that the user gave
    if not options.empirical:
        return scores
    found = figures_for([assess(issuer, settings) for issuer in issuers], scenario)
    figures = scores["issuer"].map({i.name: each for i, each in zip(issuers, found, strict=True)})
    return scores.assign(
        warnings=scores["warnings"] + figures.map(lambda each: each.notices),
        empirical_pd=[f.pd_at(h).value for f, h in zip(figures, scores["horizon"], strict=True)],
        implied_rating=[each.rating for each in figures],
        typical_cds_bp=[1e4 * each.cds.value for each in figures],
    )
