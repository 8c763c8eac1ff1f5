"""The figure that leads a ranking: one model's PD, or the empirical PD."""

from collections.abc import Sequence

import pandas as pd

from data.errors import InputError
from data.notices import Notice
from data.scenario import Scenario
from data.settings import Settings

from .evidence.default_rates import HORIZONS
from .evidence.figures import Figures, figure_arrays, why_no_figures
from .progress import Progress, no_progress
from .scoring.assessment import Assessment
from .scoring.scores import Case, score_cases
from .wording import formats
from .wording.formats import EMPIRICAL


def leads(settings: Settings) -> tuple[str, ...]:
    return (EMPIRICAL, *settings.models)


def leads_at(settings: Settings, horizon: float) -> tuple[str, ...]:
    """The figures that can lead at this horizon."""
    return leads(settings) if horizon in _empirical_horizons(settings) else settings.models


def usable_lead(choice: object, settings: Settings, horizon: float) -> str:
    """Return a book's saved choice if it can lead at this horizon, or else the usual model."""
    return str(choice) if choice in leads_at(settings, horizon) else settings.lead_model


def _empirical_horizons(settings: Settings) -> Sequence[float]:
    return HORIZONS[: len(settings.own_fit.years)] if settings.own_fit else HORIZONS


def model_behind(lead: str, settings: Settings) -> str:
    """The model for what the empirical PD lacks: curves, bands, spreads and distances."""
    return settings.lead_model if lead == EMPIRICAL else lead


def require_lead(lead: str, settings: Settings, horizon: float) -> None:
    if lead not in leads(settings):
        raise InputError(
            f"The lead model {lead!r} is not among those chosen.",
            f"Use one of {', '.join(leads(settings))}.",
        )
    reached = _empirical_horizons(settings)
    if lead == EMPIRICAL and horizon not in reached:
        whose = "The book's own empirical PD" if settings.own_fit else "The empirical PD"
        raise InputError(
            f"{whose} is estimated only at {formats.listing(map(formats.years, reached))}, so it "
            f"cannot rank at {formats.years(horizon)}.",
            "Change the horizon, or rank by a model.",
        )


def lead_pds(
    assessments: Sequence[Assessment],
    settings: Settings,
    lead: str,
    horizon: float,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """A row for each assessment, with the lead's `pd` or the `message` that says why not."""
    if lead != EMPIRICAL:
        cases = [Case(each, lead, horizon) for each in assessments]
        scores = score_cases(cases, settings, scenario=scenario, warn=False, progress=progress)
        return scores[["pd", "message"]]
    arrays = figure_arrays(assessments, scenario, progress)
    messages = [
        _message(each, why_no_figures(failure, each)) if failure else ""
        for each, failure in zip(assessments, arrays.failures, strict=True)
    ]
    return pd.DataFrame({"pd": arrays.pd_at(horizon), "message": messages})


def empirical_pds(
    assessments: Sequence[Assessment], found: Sequence[Figures], horizon: float
) -> pd.DataFrame:
    """The table of `lead_pds`, from figures that are already worked out."""
    messages = [
        "" if figures.pds else _message(each, figures.notices)
        for each, figures in zip(assessments, found, strict=True)
    ]
    return pd.DataFrame({"pd": [each.pd_at(horizon).value for each in found], "message": messages})


def _message(assessment: Assessment, notices: Sequence[Notice]) -> str:
    return assessment.message or " ".join(map(str, notices))
