"""How far a real-world PD rests on its estimated drift."""

from dataclasses import dataclass

from analysis.scoring.scores import drift_of, fits_at
from analysis.wording import formats
from data.issuers.snapshot import Snapshot
from data.settings import Settings

_DRIVING_RATIO = 2


@dataclass(frozen=True)
class DriftEffect:
    """The PD at the drift in use, one standard error either side of it, and at the rate."""

    model: str
    estimate: float
    standard_error: float
    drift: float
    is_set_by_user: bool
    probability: float
    with_higher_drift: float
    with_lower_drift: float
    at_the_rate: float

    @property
    def drives_the_result(self) -> bool:
        """The estimate, or its error, doubles the chance of default or of survival, visibly."""
        pairs = (
            (self.probability, self.at_the_rate),
            (self.with_higher_drift, self.with_lower_drift),
        )
        chances = (*pairs, *((1 - one, 1 - other) for one, other in pairs))
        moves = any(max(pair) > max(_DRIVING_RATIO * min(pair), 1e-4) for pair in chances)
        return moves and not self.is_set_by_user

    @property
    def sentence(self) -> str:
        label, estimate = formats.model_label(self.model), formats.share(self.estimate)
        error, probability = formats.share(self.standard_error), formats.percent(self.probability)
        if self.is_set_by_user:
            return (
                f"The drift is set to {formats.share(self.drift)} a year, in place of an estimate "
                f"of {estimate} with a standard error of {error}. {label} gives {probability}."
            )
        return (
            f"The estimated drift {'drives' if self.drives_the_result else 'does not drive'} this "
            f"result. It is {estimate} a year with a standard error of {error}: one standard error "
            f"either way takes {label}'s {probability} to "
            f"{formats.percent(self.with_higher_drift)} or "
            f"{formats.percent(self.with_lower_drift)}."
        )


def drift_effect(
    snapshot: Snapshot, settings: Settings, model: str, horizon: float
) -> DriftEffect | None:
    """None under the risk-neutral measure, which has no drift to estimate, or with no fit."""
    if (
        not settings.real_world
        or not (fit := fits_at(snapshot, settings, horizon)[model]).converged
    ):
        return None
    drift, error = drift_of(fit, snapshot.issuer, settings), fit.drift_standard_error
    probability, higher, lower, at_the_rate = (
        float(fit.firm.default_probability(horizon, growth))
        for growth in (drift, drift + error, drift - error, fit.rate)
    )
    is_set = snapshot.issuer.drift is not None
    return DriftEffect(
        model, fit.drift, error, drift, is_set, probability, higher, lower, at_the_rate
    )
