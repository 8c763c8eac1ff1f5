"""The columns of the portfolio's tables, for the page, the CSV files, the pack and the workbook."""

from collections.abc import Mapping, Sequence

import pandas as pd

from analysis.wording.columns import (
    EXCEL_AMOUNT,
    EXCEL_PROBABILITY,
    EXCEL_SHARE,
    NOTICES,
    PROSE,
    Column,
    Columns,
    Format,
    Output,
)

from . import wording
from .losses import Losses, Portfolio
from .pds import NOT_COVERED

# Without rounding, a share that is 1 but for noise would read ">99%".
_SHARE = Format(lambda share: wording.part(round(share, 9)), EXCEL_SHARE)
_SOURCE = Format(wording.source_label, to_cell=wording.source_label)
_AMOUNT = Format(excel=EXCEL_AMOUNT)

# Scripts rely on the order of the files.
# fmt: off
_BORROWER_ORDER: dict[Output, tuple[str, ...]] = {
    "page": (
        "title", "exposure", "share", "of_limit", "pd", "pd_source", "lgd", "expected_loss",
        "es_contribution", "sector", "warnings",
    ),
    "csv": (
        "issuer", "exposure", "lgd", "pd", "pd_source", "expected_loss", "es_contribution", "title",
        "sector", "rating", "limit", "override_reason", "warnings",
    ),
    "pack": ("title", "exposure", "lgd", "pd", "pd_source", "expected_loss", "es_share"),
    "workbook": (
        "issuer", "title", "exposure", "limit", "lgd", "pd", "pd_source", "expected_loss",
        "es_contribution", "sector", "rating", "warnings",
    ),
}
# fmt: on


def borrower_columns(portfolio: Portfolio, confidence: float) -> Columns:
    """Declare the columns for the rows of `portfolio.lead.contributions(confidence)`."""
    losses, at_confidence = portfolio.lead, wording.confidence_label(confidence)
    money = Format(portfolio.borrowers.money, EXCEL_AMOUNT)
    columns = [
        Column("issuer", csv="issuer", workbook="Issuer"),
        Column(
            "title",
            PROSE,
            page="Borrower",
            csv="name",
            pack="Largest contributors",
            workbook="Name",
        ),
        Column(
            "exposure", money, page="Exposure", csv="exposure", pack="Lent", workbook="Exposure"
        ),
        Column(
            "share", _SHARE, page="Share", derive=lambda rows: rows["exposure"] / losses.exposure()
        ),
        Column("limit", money, csv="limit", workbook="Limit"),
        Column(
            "of_limit",
            _SHARE,
            page="Of limit",
            derive=lambda rows: rows["against_limit"] / rows["limit"],
        ),
        Column("lgd", _SHARE, page="LGD", csv="lgd", pack="LGD", workbook="LGD"),
        Column(
            "pd",
            Format(wording.pd_format(losses), EXCEL_PROBABILITY),
            page="PD",
            csv="pd",
            pack="PD",
            workbook="PD",
        ),
        Column(
            "pd_source",
            _SOURCE,
            page="PD from",
            csv="pd_source",
            pack="PD from",
            workbook="PDs from",
        ),
        Column(
            "expected_loss",
            money,
            page="Expected loss",
            csv="expected_loss",
            pack="Expected loss",
            workbook="Expected loss",
        ),
        Column(
            "es_contribution",
            money,
            page="Part of ES",
            csv="es_contribution",
            workbook=f"Part of ES {at_confidence}",
        ),
        Column(
            "es_share",
            _SHARE,
            pack=f"Share of ES {at_confidence}",
            derive=lambda rows: rows["es_contribution"] / losses.tail(confidence).es,
        ),
        Column("sector", page="Sector", csv="sector", workbook="Sector"),
        Column("rating", csv="rating", workbook="Rating"),
        Column("override_reason", csv="override_reason", derive=_override_reasons),
        Column("warnings", NOTICES, page="Warnings", csv="warnings", workbook="Warnings"),
    ]
    return Columns(columns, _BORROWER_ORDER)


def contribution_rows(portfolio: Portfolio, confidence: float) -> pd.DataFrame:
    """Return the table that `--contributions` writes."""
    rows = portfolio.lead.contributions(confidence)
    return borrower_columns(portfolio, confidence).csv_table(rows)


def _override_reasons(rows: pd.DataFrame) -> list[str]:
    return [override.reason if override else "" for override in rows["override"]]


# The columns for the rows of `losses.summary`, which has one for each source and confidence.
# Scripts rely on their order, so a new one goes last.
SUMMARY_COLUMNS = Columns(
    [
        Column("pd_source", _SOURCE, csv="pd_source", workbook="PDs from"),
        Column("stressed", workbook="Stressed"),
        Column("level", Format(excel="0.0##%"), csv="level", workbook="Level"),
        Column("exposure", _AMOUNT, csv="exposure", workbook="Exposure"),
        Column("uncovered_exposure", _AMOUNT, csv="uncovered_exposure", workbook="Not covered"),
        Column("expected_loss", _AMOUNT, csv="expected_loss", workbook="Expected loss"),
        Column("var", _AMOUNT, csv="var", workbook="VaR"),
        Column("es", _AMOUNT, csv="es", workbook="ES"),
        Column("rated_exposure", csv="rated_exposure"),
        Column("overridden_exposure", csv="overridden_exposure"),
        Column("defaulted_exposure", _AMOUNT, csv="defaulted_exposure", workbook="In default"),
        Column(
            "defaulted_loss", _AMOUNT, csv="defaulted_loss", workbook="Loss on those in default"
        ),
        Column("currency", csv="currency"),
        Column("unit", csv="unit"),
        Column("measure", csv="measure"),
    ]
)


def source_columns(portfolio: Portfolio, confidences: Sequence[float]) -> Columns:
    """Declare the columns that set the sources of PDs side by side, for `source_rows`."""
    money = Format(portfolio.borrowers.money)
    columns = [
        Column("source", PROSE, page="PDs from", pack="PDs from"),
        Column("uncovered_share", _SHARE, page="Not covered", pack="Not covered"),
        Column("expected_loss", money, page="Expected loss", pack="Expected loss"),
    ]
    for confidence in dict.fromkeys(confidences):
        for key, name in (("var", "VaR"), ("es", "ES")):
            heading = f"{name} {wording.confidence_label(confidence)}"
            columns.append(Column(f"{key} {confidence}", money, page=heading, pack=heading))
    return Columns(columns)


def source_rows(by_label: Mapping[str, Losses], confidences: Sequence[float]) -> pd.DataFrame:
    """Make a row for each labelled source of PDs, with its tail at every confidence."""
    rows = []
    for label, losses in by_label.items():
        uncovered_share = losses.exposure(NOT_COVERED) / (losses.exposure() or 1)
        row = {"source": label, "uncovered_share": uncovered_share}
        for confidence in confidences:
            estimates = losses.estimates(confidence)
            row["expected_loss"] = estimates.expected_loss
            row[f"var {confidence}"] = estimates.var
            row[f"es {confidence}"] = estimates.es
        rows.append(row)
    return pd.DataFrame(rows)
