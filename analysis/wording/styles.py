"""One colour, dash and marker a model, on every page and in the pack.

The colours are from Okabe and Ito's palette for colour-blind readers. Dashes and markers carry
the same information in grey print, and keep NegIG visible where it lies on NegGamma.
"""

from itertools import cycle
from typing import Literal, NamedTuple

from engine import MODELS

from .formats import EMPIRICAL


class Style(NamedTuple):
    colour: str
    dash: Literal["solid", "dash", "dot", "dashdot", "longdash"]
    marker: Literal["circle", "square", "diamond", "triangle-up", "x"]


PALETTE = (
    Style("#7D8794", "dot", "square"),
    Style("#D55E00", "solid", "circle"),
    Style("#2A8BCB", "dash", "diamond"),
    Style("#009E73", "dashdot", "triangle-up"),
    Style("#CC79A7", "longdash", "x"),
)
STYLES = dict(zip(MODELS, cycle(PALETTE))) | {EMPIRICAL: Style("#9467E0", "solid", "x")}
STYLES["rating"] = Style("#C9A227", "longdash", "square")
