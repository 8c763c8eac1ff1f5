"""The table of results that the pages, the command line and the pack all read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.progress import Progress, no_progress, part_of
from data.errors import InputError
from data.issuers.issuer import LONGEST_YEARS, SHORTEST_YEARS, Issuer
from data.issuers.snapshot import Snapshot
from data.notices import Kind, Notice
from data.scenario import Scenario
from data.settings import Settings
from engine import MODELS, Firm, Fit

from .assessment import Assessment, assess
from .fitting import Request, fit_all
from .sampling_band import band_limits
from .stress import NO_STRESSED_FIRM, stressed

# The command line writes these in this order, and scripts rely on them: only add to the end.
COLUMNS = (
    "issuer",
    "model",
    "horizon",
    "pd",
    "asset_value",
    "status",
    "message",
    "as_of",
    "measure",
    "market_cap",
    "debt",
    "fit_maturity",
    "asset_volatility",
    "drift",
    "distance_to_default",
    "distance_sd",
    "debt_value",
    "spread",
    "recovery",
    "warnings",
)
BAND_COLUMNS = ("pd_low", "pd_high")
# These follow the band, so that no released column moves.
LATER_COLUMNS = ("rate",)
_OBJECT_COLUMNS = ("issuer", "model", "status", "message", "as_of", "measure", "warnings")
_KIND_OF_STATUS = {"ok": Kind.NO_BAND} | {kind.value: kind for kind in Kind}
_CURVE_HORIZONS = (0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30)
_SHORT_HORIZONS = (1 / 365, 7 / 365, 1 / 12, 2 / 12, 0.75, 1.5)


class Case(NamedTuple):
    """What one row of the table is about: an issuer on a date, a model and a horizon."""

    assessment: Assessment
    model: str
    horizon: float


class _Fitted(NamedTuple):
    """A row of the table whose fit converged."""

    row: int
    snapshot: Snapshot
    fit: Fit


def curve_horizons(longest: float = 10, *marked: float) -> list[float]:
    """The credit market's standard tenors up to `longest`, and any that are `marked`."""
    grid = [*_CURVE_HORIZONS, longest, *marked]
    if longest <= 2:
        grid += _SHORT_HORIZONS
    return sorted({float(horizon) for horizon in grid if horizon <= longest})


def fit_maturity(issuer: Issuer, horizon: float, settings: Settings) -> float:
    return horizon if settings.term_structure == "refit" else issuer.maturity


def fits_at(snapshot: Snapshot, settings: Settings, horizon: float) -> dict[str, Fit]:
    """The fit behind each chosen model's PD at `horizon`."""
    maturity = fit_maturity(snapshot.issuer, horizon, settings)
    requests = [Request(snapshot, model, maturity) for model in settings.model_types]
    return dict(zip(settings.models, fit_all(requests, settings), strict=True))


def drift_of(fit: Fit, issuer: Issuer, settings: Settings) -> float:
    """The assets' growth rate under the chosen measure."""
    if not settings.real_world:
        return fit.rate
    return fit.drift if issuer.drift is None else issuer.drift


def score(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizons: Sequence[float] = (1.0,),
    *,
    scenario: Scenario | None = None,
    band: bool = False,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """A row for each issuer, model and horizon. A row that is not `ok` has a reason and no PD.

    Each cell of `warnings` is a tuple of notices.
    """
    require_horizons(horizons)
    cases = cases_of([assess(issuer, settings) for issuer in issuers], settings.models, horizons)
    return score_cases(cases, settings, scenario=scenario, band=band, progress=progress)


def cases_of(
    assessments: Sequence[Assessment], models: Sequence[str], horizons: Sequence[float]
) -> list[Case]:
    """A case for each assessment, model and horizon, in that order."""
    return [
        Case(assessment, model, float(horizon))
        for assessment in assessments
        for model in models
        for horizon in horizons
    ]


def row_notice(status: str, message: str) -> Notice:
    """The `message` of a row as a notice, whose kind follows from the row's `status`."""
    return Notice(_KIND_OF_STATUS.get(status, Kind.MODEL_FAILURE), message)


def require_horizons(horizons: Sequence[float]) -> None:
    for horizon in horizons:
        if not SHORTEST_YEARS <= horizon <= LONGEST_YEARS:
            raise InputError(
                f"A horizon of {horizon:g} is out of range.",
                "Give years, from one day (0.004) to 30.",
            )


def score_cases(
    cases: Sequence[Case],
    settings: Settings,
    *,
    scenario: Scenario | None = None,
    band: bool = False,
    warn: bool = True,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """The table of `score` for any list of cases.

    Without `warn` the data checks are not run, and `warnings` stays empty.
    """
    table = _table_before_fitting(cases, band, warn)
    requests = {}
    for row, (assessment, model, horizon) in enumerate(cases):
        if assessment.snapshot:
            maturity = fit_maturity(assessment.issuer, horizon, settings)
            requests[row] = Request(assessment.snapshot, MODELS[model], maturity)

    fitting_share = 0.3 if band else 1.0
    fits = fit_all(list(requests.values()), settings, part_of(progress, 0, fitting_share))
    rows = list(requests)
    table["status"][rows] = [fit.status for fit in fits]
    table["message"][rows] = [fit.message for fit in fits]
    table["fit_maturity"][rows] = [fit.maturity for fit in fits]
    table["rate"][rows] = [fit.rate for fit in fits]
    by_model: dict[str, list[_Fitted]] = {}
    for (row, request), fit in zip(requests.items(), fits, strict=True):
        if fit.converged:
            by_model.setdefault(fit.model_type.key, []).append(_Fitted(row, request.snapshot, fit))
    for fitted in by_model.values():
        _add_results(table, fitted, settings, scenario)

    if band:
        banded = [each for fitted in by_model.values() for each in fitted]
        for done, (row, snapshot, fit) in enumerate(banded, 1):
            if table["status"][row] == "ok":
                _add_band(table, row, snapshot, fit, settings, scenario)
            progress(fitting_share + (1 - fitting_share) * done / len(banded))
    return pd.DataFrame(table)


def _table_before_fitting(cases: Sequence[Case], band: bool, warn: bool) -> dict[str, np.ndarray]:
    """Every column, with the cells that need no fit filled in."""
    names = (*COLUMNS, *BAND_COLUMNS, *LATER_COLUMNS) if band else (*COLUMNS, *LATER_COLUMNS)
    table = {name: np.full(len(cases), np.nan) for name in names}
    table |= {name: np.full(len(cases), "", object) for name in _OBJECT_COLUMNS}
    assessments = [case.assessment for case in cases]
    table["issuer"][:] = [each.issuer.name for each in assessments]
    table["model"][:] = [case.model for case in cases]
    table["horizon"][:] = [case.horizon for case in cases]
    table["measure"][:] = [each.settings.measure for each in assessments]
    for row, assessment in enumerate(assessments):
        table["warnings"][row] = assessment.warnings if warn else ()
        if snapshot := assessment.snapshot:
            table["as_of"][row] = snapshot.as_of.isoformat()
            table["market_cap"][row] = snapshot.market_cap
            table["debt"][row] = snapshot.debt.amount
        else:
            table["status"][row] = assessment.status
            table["message"][row] = assessment.message
    return table


def _firms_of(fits: Sequence[Fit]) -> Firm:
    """The firms of one model's fits, as one firm made of arrays."""
    parameters = np.array([fit.parameter_values for fit in fits])
    return Firm(
        fits[0].model_type(*parameters.T),
        asset_value=np.array([fit.asset_values[-1] for fit in fits]),
        debt=np.array([fit.debt for fit in fits]),
        rate=np.array([fit.rate for fit in fits]),
    )


def _add_results(
    table: dict[str, np.ndarray],
    fitted: list[_Fitted],
    settings: Settings,
    scenario: Scenario | None,
) -> None:
    """Fills in the figures of these rows, which are all of one model."""
    rows = np.array([each.row for each in fitted])
    firm = _firms_of([each.fit for each in fitted])
    drift = np.array([drift_of(each.fit, each.snapshot.issuer, settings) for each in fitted])
    if scenario:
        maturity = table["fit_maturity"][rows]
        firm, exists = stressed(firm, table["market_cap"][rows], maturity, scenario)
        table["status"][rows[~exists]], table["message"][rows[~exists]] = NO_STRESSED_FIRM
        rows = rows[exists]
        drift = drift[exists] if settings.real_world else firm.rate
        table["market_cap"][rows] = firm.equity_value(maturity[exists])
    for name, values in _metrics(firm, table["horizon"][rows], drift).items():
        table[name][rows] = values


def _metrics(firm: Firm, horizon: np.ndarray, drift: np.ndarray) -> dict[str, np.ndarray]:
    return {
        "pd": firm.default_probability(horizon, drift),
        "asset_value": firm.asset_value,
        "debt": firm.debt,
        "rate": firm.rate,
        "asset_volatility": np.sqrt(firm.model.variance),
        "drift": drift,
        "distance_to_default": firm.distance_to_default(horizon, drift),
        "distance_sd": firm.standard_distance(horizon, drift),
        "debt_value": firm.debt_value(horizon),
        "spread": firm.credit_spread(horizon),
        "recovery": firm.expected_recovery(horizon),
    }


def _add_band(
    table: dict[str, np.ndarray],
    row: int,
    snapshot: Snapshot,
    fit: Fit,
    settings: Settings,
    scenario: Scenario | None,
) -> None:
    limits = band_limits(fit, snapshot, table["horizon"][row], settings, scenario)
    if limits is None:
        table["message"][row] = "No band: too many resampled histories fall outside this model."
    else:
        probability = table["pd"][row]
        table["pd_low"][row] = min(limits[0], probability)
        table["pd_high"][row] = max(limits[1], probability)
