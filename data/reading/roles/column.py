"""A column and its role, and the columns that belong together."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from data.reading.cells.glossary import Term
from data.reading.shape.layout import Layout

NOT_KNOWN, NOT_NEEDED = "Its header is not known", "Not needed"
_UNUSED = {"": NOT_KNOWN, "ignore": "Set to be ignored"}


@dataclass(eq=False)
class Column:
    """One column of a table, or one row of a statement that was turned.

    It has a `role`, or else a reason `why` not. `header` is its name for the user. `label` says
    what it holds, with its unit. In a table of several issuers side by side, `owner` is its issuer
    and `dates` the column of its dates.
    """

    index: int
    header: str
    label: str
    term: Term
    owner: str = ""
    dates: int | None = None
    role: str = ""
    why: str = ""
    is_doubtful: bool = False  # left out, though the user may have meant it
    heading: str = ""  # the field that a statement's headings would give it

    @classmethod
    def of(cls, layout: Layout, index: int, label: str | None = None) -> "Column":
        label = layout.header_cells[index] if label is None else label
        term = layout.term(index, label)
        return cls(
            index,
            layout.labels[index],
            f"{label} {layout.unit_of(index)}".strip() if term.field else label,
            term,
            dates=layout.date_column,
            why=_UNUSED.get(term.field, NOT_NEEDED),
        )

    def leave(self, why: str, is_doubtful: bool = False) -> None:
        """Takes the column's role away, and records why for the account."""
        self.role, self.why, self.is_doubtful = "", why, is_doubtful


def columns_of(layout: Layout) -> list[Column]:
    return [Column.of(layout, index) for index in range(layout.grid.width)]


def having(columns: Iterable[Column], *roles: str) -> list[Column]:
    """Returns the columns that have any of these roles."""
    return [column for column in columns if column.role in roles]


class Block(dict[str, Column]):
    """The columns of one issuer or, with an "issuer" among them, of all.

    It maps each role that was given when it was made to the best column that has it.
    """

    def __init__(self, columns: list[Column]) -> None:
        self.columns = sorted(columns, key=lambda column: column.term.rank)
        self.owner, self.dates = columns[0].owner, columns[0].dates
        super().__init__((column.role, column) for column in self.columns[::-1] if column.role)

    def all(self, *roles: str) -> list[Column]:
        """Returns the block's columns that now have any of these roles, the best first."""
        return [column for column in self.columns if column.role in roles]


def blocks_of(columns: Iterable[Column]) -> list[Block]:
    """Groups the columns by their issuer and their column of dates."""
    groups = defaultdict(list)
    for column in columns:
        groups[column.owner, column.dates].append(column)
    return [Block(group) for group in groups.values()]
