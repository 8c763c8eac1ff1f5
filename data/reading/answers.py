"""The forms that a user's answers about a table take."""

from typing import Literal

Purpose = Literal["auto", "history", "issuers", "defaults", "rates", "exposures"]
DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal[".", ","]
# Pairs of a role, such as "price" or "rate:5Y", and the header of a column that has it.
Choices = tuple[tuple[str, str], ...]
# A choice such as ("label:derivative", "Product:TRS") says what a label in a column means.
_LABEL = "label:"


def label_choice(address: str, meaning: str) -> tuple[str, str]:
    """The choice that gives a meaning to the label at `address`, which is "HEADER:LABEL"."""
    return _LABEL + meaning, address


def meaning_in(role: str) -> str:
    """The meaning that a choice's role gives to a label, or "" if the role is a column's."""
    return role.removeprefix(_LABEL) if role.startswith(_LABEL) else ""


def address_key(address: str) -> str:
    """A label's address without its case and spaces, which vary from one file to the next."""
    return "".join(address.casefold().split())
