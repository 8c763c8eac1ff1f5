"""The mathematics. The names in `__all__` are the supported API; see docs/api.md."""

from .calibration import calibrate, calibrate_many
from .conventions import Conventions
from .firm import Firm
from .fit import CalibrationError, Fit
from .models import MODELS, Merton, Model, NegGamma, NegIG, SymVG

__all__ = [
    "MODELS",
    "CalibrationError",
    "Conventions",
    "Firm",
    "Fit",
    "Merton",
    "Model",
    "NegGamma",
    "NegIG",
    "SymVG",
    "calibrate",
    "calibrate_many",
]
