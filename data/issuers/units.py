"""The units in which an issuer's money is counted."""

from typing import Literal, NamedTuple

# "" means that nothing says, which is not the same as whole units.
Unit = Literal[
    "",
    "units",
    "thousands",
    "ten-thousands",
    "lakhs",
    "millions",
    "crores",
    "hundred-millions",
    "billions",
    "trillions",
]


class Magnitude(NamedTuple):
    scale: float
    label: str
    suffix: str  # after an amount


UNITS: dict[Unit, Magnitude] = {
    "units": Magnitude(1.0, "whole units", ""),
    "thousands": Magnitude(1e3, "thousands", "k"),
    "ten-thousands": Magnitude(1e4, "tens of thousands", " ×10k"),
    "lakhs": Magnitude(1e5, "lakhs", " lakh"),
    "millions": Magnitude(1e6, "millions", "m"),
    "crores": Magnitude(1e7, "crores", " crore"),
    "hundred-millions": Magnitude(1e8, "hundreds of millions", " ×100m"),
    "billions": Magnitude(1e9, "billions", "bn"),
    "trillions": Magnitude(1e12, "trillions", "tn"),
}
UNIT_OF_SCALE = {magnitude.scale: unit for unit, magnitude in UNITS.items()}


def label_of(scale: float) -> str:
    return UNITS[UNIT_OF_SCALE[scale]].label
