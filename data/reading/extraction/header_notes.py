"""Notes on what a table says that the reader did not understand, where it could move a figure."""

import re
from collections.abc import Iterator

from data.notices import Kind, Notice
from data.reading.cells.vocabulary import DEBT_FIELDS, is_qualified
from data.reading.formats.grid import quoted
from data.reading.shape.layout import listed

from .issuer_rows import Record

FISCAL = re.compile(r"(?i)(?<![a-z])f[yq]")


def header_doubts(record: Record, field: str) -> Iterator[Notice]:
    """Brackets can hold a unit, or make a part of the whole: "Debt (secured)"."""
    label = record.block.labels[field]
    term = record.block.terms[field]
    if not term.vendor and not term.part and is_qualified(label):
        what = "the whole figure" if field in DEBT_FIELDS else "the right figure"
        yield Notice(
            Kind.UNCLEAR_HEADER,
            f"The brackets in the header {quoted(label)} were not understood.",
            f"Check that the column is {what}, in the right unit.",
        )


def debt_doubts(record: Record) -> Iterator[Notice]:
    """For a record that gave a debt."""
    block, fields = record.block, [field for field in DEBT_FIELDS if field in record.amounts]
    for field in fields:
        yield from header_doubts(record, field)
    if fields == ["total_liabilities"] and block.other_debt:
        yield Notice(
            Kind.DOUBTFUL_DEBT,
            "Total liabilities stand in for the debt, since no borrowings were recognised among "
            f"{listed(block.other_debt)}.",
            "If some of these are debt, say which.",
            choice="columns",
        )
    elif block.other_debt:
        yield Notice(
            Kind.INCOMPLETE_DEBT,
            f"Not added to the debt: {listed(block.other_debt)}.",
            "If they belong in it, name every line of the debt. If not, set them to be ignored.",
            choice="columns",
        )
    guessed = [f for f in fields if f in block.added and block.terms[f].rank >= 0]
    if guessed and "total_debt" not in fields:
        lines = [
            x
            for f in fields
            if "term" in f
            for x in (block.labels[f], *block.added.get(f, {}).values())
        ]
        yield Notice(
            Kind.SOURCE_NOTE,
            f"The debt is the sum of {listed(lines, 10)}.",
            "Check that none of them includes another.",
        )
    if "total_debt" in fields:
        total = record.amounts["total_debt"].values
        for part in (field for field in fields if "term" in field):
            if (larger := record.amounts[part].values > total).any():
                yield Notice(
                    Kind.DOUBTFUL_DEBT,
                    f"The total debt {record.cite('total_debt', larger)} is less than the "
                    f"{block.labels[part]}.",
                    "Check that the column is the whole figure.",
                )
    if block.date_column is not None:
        period = record.log.grid.cell(record.rows[-1], block.date_column)
        if FISCAL.search(period):
            yield Notice(
                Kind.FISCAL_PERIODS,
                f"Fiscal periods such as {quoted(period)} were read as calendar ones.",
                "Give the period ends as dates if the year does not end in December.",
            )
