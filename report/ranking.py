"""The pack's ranking, and the part of it that the PDF and the slides print."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from analysis.progress import Progress, part_of
from analysis.ranking import rank
from analysis.ratings import BookRatings
from data.books.book import Book

from .request import Request

MOST_PRINTED_ROWS = 100


def is_printed(ranking: pd.DataFrame, with_pages: Sequence[str]) -> pd.Series:
    """Mark the rows that the PDF and the slides print: the first, and any that has a page."""
    return ranking["issuer"].isin(with_pages) | (ranking.index < MOST_PRINTED_ROWS)


def ranking_of(
    book: Book,
    names: Sequence[str],
    request: Request,
    progress: Progress,
    is_shown: Callable[[pd.DataFrame], pd.Series] | None = None,
) -> pd.DataFrame:
    """Rank the issuers. Only the rows that `is_shown` picks get changes, or all without it."""
    return rank(
        book.named(list(names)),
        request.settings,
        request.horizon,
        request.lead,
        book.scale,
        request.scenario,
        progress,
        ratings=BookRatings(book),
        is_shown=is_shown,
    )


def ranking_for_print(
    book: Book,
    names: Sequence[str],
    request: Request,
    with_pages: Sequence[str],
    progress: Progress,
) -> pd.DataFrame:
    """Rank the issuers, but give the other models' PDs, changes and notes to printed rows alone."""
    is_shown = partial(is_printed, with_pages=with_pages)
    lead_only = replace(request, settings=replace(request.settings, models=(request.lead_model,)))
    ranking = ranking_of(book, names, lead_only, part_of(progress, 0, 0.8), is_shown)

    printed_names = ranking.loc[is_shown(ranking), "issuer"].tolist()
    printed = ranking_of(book, printed_names, request, part_of(progress, 0.8, 1)).set_index(
        "issuer"
    )
    others = [f"pd_{model}" for model in request.settings.models if model != request.lead_model]
    for column in (*others, "notes"):
        ranking[column] = ranking["issuer"].map(printed[column])
    return ranking
