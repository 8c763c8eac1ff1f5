"""The minor units in which some exchanges quote prices."""

from typing import NamedTuple


class MinorUnit(NamedTuple):
    currency: str
    per_major: int = 100

    def __str__(self) -> str:
        parts = {100: "hundredths", 1000: "thousandths"}[self.per_major]
        return f"{parts} of {self.currency or 'the main currency unit'}"


# The case matters: for Yahoo and Bloomberg, GBp is pence and GBP is pounds.
MINOR_UNITS = {
    "GBp": MinorUnit("GBP"),
    "GBX": MinorUnit("GBP"),
    "ZAc": MinorUnit("ZAR"),
    "ZAC": MinorUnit("ZAR"),
    "ILA": MinorUnit("ILS"),
    "ILs": MinorUnit("ILS"),
    "KWF": MinorUnit("KWD", 1000),  # the Kuwaiti dinar has a thousand fils
    "cents": MinorUnit(""),  # a header's word, which names no currency
}
