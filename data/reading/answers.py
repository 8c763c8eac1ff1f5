"""The forms that a user's answers about a table take."""

from typing import Literal

Purpose = Literal["auto", "history", "issuers", "defaults", "rates", "exposures"]
DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal[".", ","]
# Pairs of a role, such as "price" or "rate:5Y", and the header of a column that has it.
Choices = tuple[tuple[str, str], ...]
