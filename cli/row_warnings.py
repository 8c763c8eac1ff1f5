"""The warnings and failures in a table of scores, on standard error."""

from collections.abc import Iterator

import pandas as pd

from analysis.scoring.scores import row_notice
from analysis.wording import formats
from analysis.wording.grouping import grouped
from data.notices import Notice

from .messages import warn


def warn_of(scores: pd.DataFrame, kept_in: str) -> None:
    """Each once, or by kind if there are many. `kept_in` says where all can be read."""
    summaries, in_full = grouped(_notices(scores))
    for notice in in_full:
        warn(notice)
    for summary in summaries:
        warn(summary)
    if summaries:
        warn(f"Each issuer's own are in {kept_in}.")


def _notices(scores: pd.DataFrame) -> Iterator[Notice]:
    for row in scores.drop_duplicates(["issuer", "model", "message"]).itertuples():
        yield from (warning.about(row.issuer) for warning in row.warnings)
        if row.message:
            # Without a snapshot there is no as-of date, and the reason is the same for every model.
            who = f"{formats.model_label(row.model)}: " if row.as_of else ""
            yield row_notice(row.status, who + row.message).about(row.issuer)
