"""What a sheet is made of."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

# As on the screen, rounding never makes a PD look impossible or certain.
PROBABILITY = '[<0.00001]"<0.001%";[>0.9999]">99.99%";0.000%'
SHARE, AMOUNT = "0.00%", "#,##0.00"

Record = Mapping[Any, Any]


class Field(NamedTuple):
    """`write` turns the record's value into the cell's."""

    heading: str
    key: Any
    number_format: str = "General"
    write: Callable[[Any], Any] | None = None


class Quantity(NamedTuple):
    """A number with its own format, in a column of mixed values."""

    value: float
    number_format: str


class Sheet(NamedTuple):
    name: str
    fields: Sequence[Field]
    records: Sequence[Record]
    remarks: Sequence[str] = ()


ISSUER = Field("Issuer", "issuer")
