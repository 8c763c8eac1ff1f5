"""Whether columns under unknown headers are one issuer's fields, and not several issuers."""

from itertools import combinations

import numpy as np

from data.reading.cells.amounts import amounts_in, find_mark
from data.reading.cells.vocabulary import DEBT_FIELDS
from data.reading.formats.grid import Values
from data.reading.shape.layout import Layout

MOST_FIELDS, FEWEST_ROWS, MOST_ROWS = 15, 40, 500
VOLUME_LIKE_CHANGE = 0.15
SHORTEST_REPORTING_PERIOD = 15  # rows


def resemblance(layout: Layout, columns: list[int]) -> str:
    """What the columns look like if that is not a set of issuers, or else ""."""
    if not 2 <= len(columns) <= MOST_FIELDS:
        return ""
    labels = {column: layout.labels[column] for column in columns}
    tickers = {column for column, label in labels.items() if label.isupper() and len(label) <= 6}
    for column in sorted(labels.keys() - tickers):
        if layout.fields[column] in (*DEBT_FIELDS, "shares", "share_number", "other"):
            return f"{labels[column]} is not an issuer's name"
    if len(layout.rows) < FEWEST_ROWS:
        texts = [c for c in layout.examined if c not in labels and layout.holds_text(c)]
        return f"{layout.labels[texts[0]]} holds names" if texts else ""
    logs = {
        c: values
        for c, values in logarithms(layout, columns).items()
        if len(finite(values)) >= FEWEST_ROWS
    }
    tied = [pair for pair in combinations(logs, 2) if are_tied(logs[pair[0]] - logs[pair[1]])]
    # Two classes of one company's shares are tied too.
    if len(tied) > 1 or (tied and not tickers.issuperset(tied[0])):
        return f"{labels[tied[0][0]]} and {labels[tied[0][1]]} move like two quotes of one share"
    changes = {column: np.abs(np.diff(finite(values))) for column, values in logs.items()}
    moving = [c for c in logs if 0 < np.median(changes[c]) < VOLUME_LIKE_CHANGE / 3]
    for column in logs if moving else ():
        steps = np.flatnonzero(changes[column])
        if np.median(changes[column]) > VOLUME_LIKE_CHANGE:
            return f"{labels[column]} moves like a trading volume"
        if len(steps) and (np.diff(steps) >= SHORTEST_REPORTING_PERIOD).all():
            return f"{labels[column]} moves in steps, like a debt or a share count"
    return ""


def logarithms(layout: Layout, columns: list[int]) -> dict[int, Values]:
    rows = layout.rows[-MOST_ROWS:]
    mark = find_mark(layout.grid, rows, columns)[0] or "."
    values = {column: amounts_in(layout.grid, column, rows, mark).values for column in columns}
    return {column: np.log(np.where(each > 0, each, np.nan)) for column, each in values.items()}


def finite(values: Values) -> Values:
    return values[np.isfinite(values)]


def are_tied(gaps: Values) -> bool:
    """The gap between two issuers wanders. That between a high and a low stays small."""
    gaps = finite(gaps)
    if len(gaps) < FEWEST_ROWS or abs(np.median(gaps)) > 0.15:
        return False
    if gaps.std() < 0.001:
        return bool(0.001 < abs(gaps.mean()) < 0.05)
    return bool(gaps.std() < 0.1 and np.diff(gaps).std() > 0.8 * gaps.std())
