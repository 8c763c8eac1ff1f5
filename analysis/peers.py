"""Median term structures of an issuer's peers in the book."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import pandas as pd

from data.books.book import Book
from data.issuers.issuer import Issuer
from data.issuers.ratings import rating_on

from .progress import Progress, no_progress
from .ranking import has_ended
from .scoring.assessment import assess
from .scoring.scores import score

Grouping = Literal["sector", "rating"]
MOST_GROUPS = 4


def peer_medians(
    book: Book,
    chosen: Sequence[Issuer],
    grouping: Grouping,
    model: str,
    horizons: Sequence[float],
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Columns `peers`, `horizon` and `pd`, for the first groups that the chosen issuers are in.

    A group needs two issuers with a PD at every horizon, so that its line is of the same names.
    An ended history is nobody's peer.
    """

    settings = replace(book.dated_settings, models=(model,))

    def group(issuer: Issuer) -> str:
        if grouping == "sector":
            return issuer.sector
        return book.scale.band_of(rating_on(issuer, settings.as_of).text)

    groups = {issuer.name: group(issuer) for issuer in book.issuers}
    asked = [name for name in dict.fromkeys(map(group, chosen)) if name]
    assessments = (assess(each, settings) for each in book.issuers if groups[each.name] in asked)
    current = [each.issuer for each in assessments if each.snapshot and not has_ended(each)]
    sizes = Counter(groups[issuer.name] for issuer in current)
    drawn = [name for name in asked if sizes[name] > 1][:MOST_GROUPS]
    members = [issuer for issuer in current if groups[issuer.name] in drawn]

    scores = score(members, settings, horizons, progress=progress)
    curves = scores.pivot(index="issuer", columns="horizon", values="pd").dropna()
    rows = [
        (f"{name}: median of {len(peers)}", horizon, median)
        for name, peers in curves.groupby(groups)
        if len(peers) > 1
        for horizon, median in peers.median().items()
    ]
    return pd.DataFrame(rows, columns=["peers", "horizon", "pd"])
