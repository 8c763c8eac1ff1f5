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
    """Returns a clue that the columns are one issuer's fields, or "" if they may be issuers."""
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
        column: values
        for column, values in logarithms(layout, columns).items()
        if len(finite(values)) >= FEWEST_ROWS
    }
    return two_quotes(logs, labels, tickers) or unlike_a_price(logs, labels)


def two_quotes(logs: dict[int, Values], labels: dict[int, str], tickers: set[int]) -> str:
    """Names two columns that move like a share's high and low, or returns ""."""
    pairs = combinations(logs, 2)
    tied = [(one, other) for one, other in pairs if are_tied(logs[one] - logs[other])]
    if not tied:
        return ""
    one, other = tied[0]
    may_be_share_classes = len(tied) == 1 and one in tickers and other in tickers
    if may_be_share_classes:
        return ""
    return f"{labels[one]} and {labels[other]} move like two quotes of one share"


def unlike_a_price(logs: dict[int, Values], labels: dict[int, str]) -> str:
    """Names a column that moves unlike the price that stands beside it, or returns ""."""
    changes = {column: np.abs(np.diff(finite(values))) for column, values in logs.items()}
    has_a_price = any(0 < np.median(each) < VOLUME_LIKE_CHANGE / 3 for each in changes.values())
    if not has_a_price:
        return ""
    for column, own in changes.items():
        if np.median(own) > VOLUME_LIKE_CHANGE:
            return f"{labels[column]} moves like a trading volume"
        steps = np.flatnonzero(own)
        if len(steps) and (np.diff(steps) >= SHORTEST_REPORTING_PERIOD).all():
            return f"{labels[column]} moves in steps, like a debt or a share count"
    return ""


def logarithms(layout: Layout, columns: list[int]) -> dict[int, Values]:
    """Returns the logarithms of each column's last figures, with NaN for any not above zero."""
    rows = layout.rows[-MOST_ROWS:]
    mark = find_mark(layout.grid, rows, columns)[0] or "."
    values = {column: amounts_in(layout.grid, column, rows, mark).values for column in columns}
    return {column: np.log(np.where(each > 0, each, np.nan)) for column, each in values.items()}


def finite(values: Values) -> Values:
    return values[np.isfinite(values)]


def are_tied(gaps: Values) -> bool:
    """Whether the gaps between two columns' logarithms are those of one share's two quotes.

    The gap between two issuers wanders. That between a high and a low stays small.
    """
    gaps = finite(gaps)
    if len(gaps) < FEWEST_ROWS or abs(np.median(gaps)) > 0.15:
        return False
    if gaps.std() < 0.001:
        return bool(0.001 < abs(gaps.mean()) < 0.05)
    return bool(gaps.std() < 0.1 and np.diff(gaps).std() > 0.8 * gaps.std())
