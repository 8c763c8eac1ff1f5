"""The headings of a schedule of investments, which may say what the rows under them are."""

import re
from dataclasses import replace
from itertools import pairwise

from data.reading.cells.labels import known_meaning
from data.reading.extraction.parsing import Cells
from data.reading.roles.column import Column, having

from .rows import Row

# As in "Common stocks - 12.5% (continued)".
_AFTER_A_HEADING = re.compile(r"(?i)(\W{0,4}(\d{1,3}([.,]\d+)? ?%|continued))*\W{0,4}$")


def label_by_headings(cells: Cells, every_row: list[Row], positions: list[Row]) -> list[Column]:
    """Gives positions their heading as a label of kind, and returns the column of such labels.

    A heading that is not known is taken for an industry's, except after one that sets rows aside
    or subordinates them. There it becomes a label, so that the user is asked.
    """
    headings = {row for row in every_row if row.name and row.filled == 1 and not row.figures}
    opens_with_heading = any(row.at < positions[0].at for row in headings)
    if not opens_with_heading or having(cells.columns, "kind"):
        return []
    column = replace(having(cells.columns, "issuer")[0], role="kind")
    label, meaning = "", "credit"
    for row in every_row:
        if row in headings:
            heading = _AFTER_A_HEADING.sub("", row.name[:200])
            meaning = known_meaning("kind", heading) or meaning
            label = "" if meaning == "credit" else heading
        elif label:
            row.labels[column] = label
    return [column]


def label_blanks_in_groups(cells: Cells, every_row: list[Row], positions: list[Row]) -> None:
    """Labels the blanks under a kind that may be written once for its group, as in a pivot table.

    No such label is known, so the user is asked what those rows are.
    """
    for column in having(cells.columns, "kind"):
        labelled = [row for row in every_row if column in row.labels]
        if not labelled or labelled[0].at > positions[0].at:
            continue
        if any(upper.labels[column] == lower.labels[column] for upper, lower in pairwise(labelled)):
            continue
        above = ""
        for row in every_row:
            if column in row.labels:
                above = row.labels[column]
            elif above and known_meaning("kind", above, column.header) != "credit":
                row.labels[column] = f"blank under {above}"
