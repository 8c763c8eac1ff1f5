"""Many warnings in a few lines."""

from collections.abc import Iterable
from typing import NamedTuple

from data.notices import Kind, Notice

from . import formats

_FEW_IN_ALL = 8
_FEW_OF_A_KIND = 2


class Grouped(NamedTuple):
    """Notices made brief: a summary line for each common kind, and the others in full."""

    summaries: list[str]
    in_full: list[Notice]


def grouped(notices: Iterable[Notice]) -> Grouped:
    """Sums up each common kind of notice in a line, the commonest first.

    A short list of notices is left in full.
    """
    distinct = list(dict.fromkeys(notices))
    if len(distinct) <= _FEW_IN_ALL:
        return Grouped([], distinct)
    by_kind: dict[Kind, list[Notice]] = {}
    for notice in distinct:
        by_kind.setdefault(notice.kind, []).append(notice)
    common = [alike for alike in by_kind.values() if len(alike) > _FEW_OF_A_KIND]
    return Grouped(
        [_summary(alike) for alike in sorted(common, key=len, reverse=True)],
        [notice for notice in distinct if len(by_kind[notice.kind]) <= _FEW_OF_A_KIND],
    )


def _summary(alike: list[Notice]) -> str:
    subjects = dict.fromkeys(notice.subject for notice in alike if notice.subject)
    names = formats.listing((formats.shortened(name, 40) for name in subjects), 4)
    count = formats.count(len(alike), "warning")
    summary = f"{alike[0].kind.title}: {count}"
    if names:
        summary += f", for {names}"
    return f"{summary}."
