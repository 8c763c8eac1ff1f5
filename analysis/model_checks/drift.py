"""How far a real-world PD rests on its estimated drift."""

from dataclasses import dataclass

from analysis.scoring.scores import drift_of, fits_at
from analysis.wording import formats
from data.issuers.snapshot import Snapshot
from data.settings import Settings

_DRIVING_RATIO = 2
_SMALLEST_VISIBLE_CHANCE = 1e-4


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
        """Whether the estimated drift, or its error, doubles the chance of default or survival."""
        if self.is_set_by_user:
            return False
        pairs = (
            (self.probability, self.at_the_rate),
            (self.with_higher_drift, self.with_lower_drift),
        )
        return any(
            _differ_widely(one, other) or _differ_widely(1 - one, 1 - other) for one, other in pairs
        )

    @property
    def sentence(self) -> str:
        label = formats.model_label(self.model)
        estimate = formats.share(self.estimate)
        error = formats.share(self.standard_error)
        probability = formats.percent(self.probability)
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


def _differ_widely(one_chance: float, other_chance: float) -> bool:
    larger = max(one_chance, other_chance)
    smaller = min(one_chance, other_chance)
    return larger > max(_DRIVING_RATIO * smaller, _SMALLEST_VISIBLE_CHANCE)


def drift_effect(
    snapshot: Snapshot, settings: Settings, model: str, horizon: float
) -> DriftEffect | None:
    """Works out how one model's real-world PD depends on the drift.

    Returns None if there is no fit, or under the risk-neutral measure, which estimates no drift.
    """
    if not settings.real_world:
        return None
    fit = fits_at(snapshot, settings, horizon)[model]
    if not fit.converged:
        return None

    def probability_at(growth: float) -> float:
        return float(fit.firm.default_probability(horizon, growth))

    drift = drift_of(fit, snapshot.issuer, settings)
    error = fit.drift_standard_error
    return DriftEffect(
        model=model,
        estimate=fit.drift,
        standard_error=error,
        drift=drift,
        is_set_by_user=snapshot.issuer.drift is not None,
        probability=probability_at(drift),
        with_higher_drift=probability_at(drift + error),
        with_lower_drift=probability_at(drift - error),
        at_the_rate=probability_at(fit.rate),
    )
