"""What the analyst has chosen for the agenda."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from analysis.portfolio.losses import CONFIDENCES
from analysis.portfolio.pds import RATING
from analysis.watch.since import chosen_since
from analysis.wording.formats import EMPIRICAL
from data.books.book import Book


@dataclass(frozen=True)
class AgendaOptions:
    """The date that today is compared with, and how the portfolio's losses are shown.

    If `since` is None, the comparison is with the last meeting. The headline uses the first of the
    `sources` of PDs, at `confidence`. The tables show every source at all the `confidences`.
    """

    since: date | None = None
    sources: Sequence[str] = (EMPIRICAL, RATING)
    confidence: float = CONFIDENCES[0]
    confidences: Sequence[float] = CONFIDENCES


def chosen_options(book: Book, view: Mapping[str, Any]) -> AgendaOptions:
    """Take the choices made on the Watchlist and Portfolio pages, so that the pack agrees."""
    options = AgendaOptions(since=chosen_since(view, book.dated_settings.as_of))
    source = view.get("pd source")
    if source in (RATING, *book.settings.models):
        others = [each for each in options.sources if each != source]
        options = replace(options, sources=(source, *others))
    confidence = view.get("loss level")
    if confidence in CONFIDENCES:
        options = replace(options, confidence=confidence)
    return options
