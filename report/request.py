"""What a pack asks of every issuer."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis.lead import model_behind
from analysis.scoring.scores import curve_horizons
from data.scenario import Scenario
from data.settings import Settings

CURVE_YEARS = 10


@dataclass(frozen=True)
class Request:
    """The `lead` figure ranks the issuers at the `horizon`. `more_horizons` join the curves."""

    settings: Settings
    horizon: float
    more_horizons: Sequence[float]
    lead: str
    scenario: Scenario | None

    @property
    def lead_model(self) -> str:
        return model_behind(self.lead, self.settings)

    def curve(self, *marked: float) -> list[float]:
        """List the horizons of a term structure that also passes through the `marked` ones."""
        marked = (*marked, self.horizon, *self.more_horizons)
        return curve_horizons(max(CURVE_YEARS, *marked), *marked)
