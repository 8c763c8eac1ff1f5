"""The registry of models. A new model is one file, and one entry in `MODELS`."""

from .base import Model
from .merton import Merton
from .neggamma import NegGamma
from .negig import NegIG
from .symvg import SymVG

MODELS: dict[str, type[Model]] = {
    Merton.key: Merton,
    NegGamma.key: NegGamma,
    NegIG.key: NegIG,
    SymVG.key: SymVG,
}

__all__ = ["MODELS", "Merton", "Model", "NegGamma", "NegIG", "SymVG"]
