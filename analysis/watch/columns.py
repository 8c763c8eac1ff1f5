"""The watchlist's columns, for the page, the CSV file, the pack and the workbook."""

import math
from functools import partial

import pandas as pd

from analysis.evidence.wording import rate
from analysis.portfolio.borrowers import Borrowers
from analysis.wording import formats
from analysis.wording.columns import (
    EXCEL_AMOUNT,
    EXCEL_PROBABILITY,
    NOTICES,
    PROSE,
    Column,
    Columns,
    Format,
    Output,
)

from .rating_reasons import downgrade_reason, pressure_reason, rating_in_words
from .watchlist import Watchlist

_EMPIRICAL_PD = Format(rate, EXCEL_PROBABILITY)
NOTCHES = Format(partial(formats.number, decimals=1), "0.0")
_LEVEL = Format(str.capitalize)
_SENTENCE = Format(formats.capitalised, is_prose=True)

# Scripts rely on the order of the CSV file and the workbook.
# fmt: off
_ORDER: dict[Output, tuple[str, ...]] = {
    "page": (
        "title", "news", "level", "empirical_pd", "empirical_pd_before", "flagged_since",
        "exposure", "year", "data_to_check", "reason",
    ),
    "csv": (
        "issuer", "level", "level_before", "flagged_since", "empirical_pd", "reason", "change",
        "empirical_pd_before", "as_of", "since", "title", "warnings", "data_to_check", "exposure",
    ),
    "pack": ("title", "news", "reason", "level", "empirical_pd", "empirical_pd_before", "exposure"),
    "workbook": (
        "issuer", "title", "news", "level", "level_before", "flagged_since", "empirical_pd",
        "empirical_pd_before", "reason", "data_to_check", "recommendation", "warnings", "exposure",
        "exposure_before",
    ),
}
# fmt: on


def watch_columns(borrowers: Borrowers | None) -> Columns:
    """Declare the columns. Those of exposure exist only if there are `borrowers`.

    Every output can draw on the columns of `Watchlist.table`. The CSV file's rows gain a few in
    `watch_rows`, the page's in `most_pressing_first`, and the others' in `Agenda.standings`.
    """
    columns = [
        Column("issuer", csv="issuer", workbook="Issuer"),
        Column("title", PROSE, page="Issuer", csv="name", pack="Issuer", workbook="Name"),
        Column("change", csv="change"),
        Column("news", PROSE, page="Change", pack="Change", workbook="Change"),
        Column("level", _LEVEL, page="Status", csv="level", pack="Status", workbook="Level"),
        Column("level_before", _LEVEL, csv="level_before", workbook="Level before"),
        Column(
            "flagged_since", page="On list since", csv="flagged_since", workbook="Flagged since"
        ),
        Column(
            "empirical_pd",
            _EMPIRICAL_PD,
            page="1-year PD",
            csv="empirical_pd",
            pack="Empirical PD",
            workbook="Empirical 1-year PD",
        ),
        Column(
            "empirical_pd_before",
            _EMPIRICAL_PD,
            page="Previous PD",
            csv="empirical_pd_before",
            pack="Before",
            workbook="PD before",
        ),
        Column(
            "year",
            page="PD, last 12 months",
            help="The PD at the last twelve month ends and today, on one log scale for all.",
            derive=_log_basis_points,
        ),
        Column("reason", _SENTENCE, page="Reason", csv="reason", pack="Why", workbook="Reason"),
        Column(
            "data_to_check", page="Data to check", csv="data_to_check", workbook="Data to check"
        ),
        Column("warnings", NOTICES, csv="warnings", workbook="Warnings"),
        Column("recommendation", workbook="Recommendation"),
        Column("as_of", csv="as_of"),
        Column("since", csv="since"),
        Column("rating", csv="rating", workbook="Rating"),
        Column("rating_pressure", NOTCHES, csv="rating_pressure", workbook="Rating pressure"),
        Column("under_pressure", csv="under_pressure", workbook="Under pressure"),
    ]
    if borrowers:
        lent = _amount_lent(borrowers)
        columns += [
            Column(
                "exposure", lent, page="Exposure", csv="exposure", pack="Lent", workbook="Exposure"
            ),
            Column("exposure_before", lent, workbook="Exposure before"),
        ]
    columns.append(Column("rating_news", workbook="Rating news", derive=_rating_news))
    return Columns(columns, _ORDER)


def pressure_columns(borrowers: Borrowers | None) -> Columns:
    """Declare the columns of the short table of issuers that are under rating pressure."""
    return Columns(
        [
            *_who(borrowers),
            Column(
                "rating_pressure",
                NOTCHES,
                page="Rating pressure",
                pack="Pressure",
                help="Notches that the shares look worse than the rating, plus extra if they fell.",
            ),
            Column(
                "at_edge",
                PROSE,
                page="If cut one notch",
                pack="If cut one notch",
                help="It is rated BBB- or Baa3, the last notch of investment grade.",
                derive=_at_edge,
            ),
            Column("pressure", Format(pressure_reason, is_prose=True), page="Reason", pack="Why"),
        ]
    )


def downgrade_columns(borrowers: Borrowers | None) -> Columns:
    """Declare the columns of the table of issuers that have been downgraded."""
    sentence = Format(downgrade_reason, is_prose=True)
    return Columns([*_who(borrowers), Column("downgrade", sentence, page="Reason", pack="Why")])


def _who(borrowers: Borrowers | None) -> list[Column]:
    declared = watch_columns(borrowers).declared
    return [column for column in declared if column.key in ("title", "exposure")]


def _at_edge(rows: pd.DataFrame) -> list[str]:
    return ["Below investment grade" if each.is_at_edge else "" for each in rows["pressure"]]


def _rating_news(rows: pd.DataFrame) -> list[str]:
    return list(map(rating_in_words, rows["pressure"], rows["downgrade"]))


def watch_rows(watchlist: Watchlist, borrowers: Borrowers | None = None) -> pd.DataFrame:
    """Return the table that `watch` prints and that the page downloads."""
    rows = watchlist.table.assign(as_of=watchlist.as_of, since=watchlist.since)
    if borrowers:
        rows = rows.assign(exposure=borrowers.exposure_to(rows["issuer"]))
    return watch_columns(borrowers).csv_table(rows)


def _amount_lent(borrowers: Borrowers) -> Format:
    def text(amount: float) -> str:
        return "nothing" if math.isnan(amount) else borrowers.money(amount)

    return Format(text, EXCEL_AMOUNT)


def _log_basis_points(rows: pd.DataFrame) -> list[list[float] | None]:
    """Turn each issuer's year of PDs into the heights of its small chart, or None for no chart."""
    charts = []
    for points in rows["year"]:
        heights = [math.log10(1e4 * point.pd) for point in points if point.pd > 0]
        charts.append(heights or None)
    return charts
