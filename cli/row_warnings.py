"""The warnings and failures in a table of scores or forecasts, on standard error."""

from collections.abc import Iterable, Iterator

import pandas as pd

from analysis.scoring.scores import row_notice
from analysis.wording import formats
from analysis.wording.grouping import grouped
from data.checks.finding import Finding
from data.notices import Kind, Notice

from .messages import say, warn


def warn_of(scores: pd.DataFrame, kept_in: str) -> None:
    """`kept_in` says where all can be read, if they are too many to list."""
    if warn_by_kind(_notices(scores)):
        warn(f"Each issuer's own are in {kept_in}.")


def warn_by_kind(notices: Iterable[Notice]) -> bool:
    """Each once, or by kind if there are many, but every repair. Says if any were summed up."""
    distinct = dict.fromkeys(notices)
    summaries, in_full = grouped(each for each in distinct if each.kind is not Kind.REPAIRED)
    repaired = [each for each in distinct if each.kind is Kind.REPAIRED]
    for notice in (*repaired, *in_full):
        warn(notice)
    for summary in summaries:
        warn(summary)
    if any(isinstance(each, Finding) for each in distinct) and not repaired:
        say("--repair makes the repairs that the checks offer, and lists them.")
    return bool(summaries)


def _notices(scores: pd.DataFrame) -> Iterator[Notice]:
    for row in scores.drop_duplicates(["issuer", "model", "message"]).itertuples():
        yield from (warning.about(row.issuer) for warning in row.warnings)
        if row.message:
            # Without a snapshot there is no as-of date, and the reason is the same for every model.
            who = f"{formats.model_label(row.model)}: " if row.as_of else ""
            yield row_notice(row.status, who + row.message).about(row.issuer)
