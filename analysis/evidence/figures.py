"""The three figures from evidence: the empirical PD, the implied rating and the typical CDS."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.progress import Progress, no_progress
from analysis.scoring.assessment import Assessment, assess
from analysis.scoring.scores import Case, row_notice, score_cases
from analysis.wording import formats
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.reference.evidence import DefaultRates, SizedLine, shipped
from data.reference.ratings import STANDARD_SCALE, RatingScale
from data.scenario import Scenario
from data.settings import Settings
from engine import NegIG

from .default_rates import HORIZONS, EmpiricalPd, curves_of, empirical_pd
from .estimate import Array, Estimate
from .outside import Caveat, outside_the_evidence
from .regression import terms
from .size import size_of

MODEL = NegIG.key  # it fits every issuer, and fast
NO_ESTIMATE = Estimate(math.nan, math.nan, math.nan)
_RECIPE_ROWS = Settings().rows
# The curve only approaches its floor, so a PD under this multiple of the floor counts as at it.
_NEAR_THE_FLOOR = 1.05


@dataclass(frozen=True)
class Figures:
    """What the evidence says of one issuer on one date."""

    # The model's one-year PD under the recipe. It ranks issuers whose empirical PDs are equal.
    score: float = math.nan
    # The empirical PD, by horizon in years.
    pds: dict[float, Estimate] = field(default_factory=dict)
    # The smallest PD that the default rates can show. Zero, except for an old fit with no floor.
    resolution: float = 0.0
    rating: str = ""
    # The typical CDS spread, as a fraction a year.
    cds: Estimate = NO_ESTIMATE
    # Why a figure is missing, and how the issuer differs from those behind the evidence.
    notices: tuple[Notice, ...] = ()
    # The same differences in a word or two each, for a table.
    outside: tuple[str, ...] = ()
    is_at_floor: bool = False
    # The implied rating before rounding, as a position on the standard scale. The best is zero.
    implied_band: float = math.nan

    def pd_at(self, horizon: float) -> Estimate:
        return self.pds.get(horizon, NO_ESTIMATE)

    @property
    def pd_outside(self) -> list[str]:
        """The words of `outside` that concern the empirical PD, which does not rest on size."""
        return [word for word in self.outside if word not in ("small", "large")]

    def grade(self, scale: RatingScale, horizon: float) -> str:
        return scale.equivalent(self.pd_at(horizon).value, horizon)


class FigureArrays(NamedTuple):
    """The numbers behind `Figures`, with a row for each assessment and NaN where there is none."""

    used: list[Assessment]  # on the recipe's window
    failures: list[Notice | None]  # why there is no score
    sizes: list[float | Notice]  # or why the size is not known
    score: Array
    pds: EmpiricalPd
    implied_band: Array
    cds: Array  # the value, then the low and high ends of its range

    def pd_at(self, horizon: float) -> Array:
        if horizon not in HORIZONS:
            return np.full(len(self.used), np.nan)
        return self.pds.value[:, HORIZONS.index(horizon)]


def recipe(settings: Settings) -> Settings:
    """The method that the evidence was measured with, on this book's date and market inputs."""
    method = ("window", "measure", "kurtosis", "maturity_clock", "term_structure")
    return replace(settings, models=(MODEL,), **{name: getattr(Settings, name) for name in method})


def under_recipe(assessment: Assessment) -> Assessment:
    """The assessment of the same issuer and date on the recipe's window, which is one year."""
    is_a_gap = assessment.status in (Kind.NO_RECENT_ROWS.value, Kind.SHORT_WINDOW.value)
    if assessment.settings.rows == _RECIPE_ROWS or is_a_gap:
        return assessment
    return assess(assessment.issuer, recipe(assessment.settings))


def figures_of(issuer: Issuer, settings: Settings, scenario: Scenario | None = None) -> Figures:
    return figures_for([assess(issuer, settings)], scenario)[0]


def figures_for(
    assessments: Sequence[Assessment],
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> list[Figures]:
    """The figures of each assessment, with its caveats. Only their dates may differ in settings."""
    arrays = figure_arrays(assessments, scenario, progress)
    return [_figures(arrays, row, given) for row, given in enumerate(assessments)]


def figure_arrays(
    assessments: Sequence[Assessment],
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> FigureArrays:
    """The numbers of `figures_for` without their caveats, for callers that show none."""
    used = [under_recipe(each) for each in assessments]
    settings = recipe(used[0].settings if used else Settings())
    cases = [Case(each, MODEL, 1.0) for each in used]
    scores = score_cases(cases, settings, scenario=scenario, warn=False, progress=progress)
    failures = list(map(_failure, used, scores["status"].tolist(), scores["message"].tolist()))
    equity_shock = scenario.equity_shock if scenario else 0.0
    caps = scores["market_cap"].tolist()
    sizes = [_size(each, cap, equity_shock) for each, cap in zip(used, caps, strict=True)]

    score = scores["pd"].to_numpy()
    size = np.array([np.nan if isinstance(each, Notice) else each for each in sizes])
    pds = np.full((len(EmpiricalPd._fields), len(used), len(HORIZONS)), np.nan)
    implied_band, cds = np.full(len(used), np.nan), np.full((len(used), 3), np.nan)
    default_points = np.array([each.issuer.default_point for each in used], dtype=object)
    for point, evidence in shipped().items():
        rows = np.flatnonzero((default_points == point) & ~np.isnan(score))
        if rows.size:
            pds[:, rows] = empirical_pd(settings.own_fit or evidence.default_rates, score[rows])
            implied_band[rows] = on_line(evidence.rating, score[rows], size[rows])
            log_spread = on_line(evidence.cds, score[rows], size[rows])
            cds[rows] = np.exp(log_spread[:, None] + (0, *evidence.cds.errors)) / 1e4
    return FigureArrays(used, failures, sizes, score, EmpiricalPd(*pds), implied_band, cds)


def on_line(line: SizedLine, probability: ArrayLike, size: ArrayLike) -> Array:
    # One product a row, since a product of the whole matrix rounds a row by its place in it.
    return (terms(probability, size)[:, None] @ line.coefficients)[:, 0]


def rating_band(position: ArrayLike) -> Array:
    return np.rint(position).clip(0, len(STANDARD_SCALE.bands) - 1).astype(int)


def why_no_figures(failure: Notice, given: Assessment) -> tuple[Notice, ...]:
    """The notice of a missing empirical PD, unless the `given` assessment says the same."""
    if failure == given.reason:
        return ()
    return (failure.led_by("There is no empirical PD.", failure.kind),)


def _failure(used: Assessment, status: str, message: str) -> Notice | None:
    if status == "ok":
        return None
    return used.reason or row_notice(status, message)


def _size(used: Assessment, modelled_cap: float, equity_shock: float) -> float | Notice:
    if used.snapshot is None:
        return math.nan
    # In the model, more risk makes equity worth more. That must not count as size.
    market_cap = min(modelled_cap, used.snapshot.market_cap * (1 + equity_shock))
    if market_cap <= 0:
        cause = "The shocks leave the equity worthless, so it has no implied rating or typical CDS."
        return Notice(Kind.OUTSIDE_SIZES, cause)
    return size_of(market_cap, used.issuer, used.settings, used.snapshot.as_of)


def _figures(arrays: FigureArrays, row: int, given: Assessment) -> Figures:
    if failure := arrays.failures[row]:
        return Figures(notices=why_no_figures(failure, given))
    used, size = arrays.used[row], arrays.sizes[row]
    rates = used.settings.own_fit or shipped()[used.issuer.default_point].default_rates
    estimates = map(Estimate, *(each[row].tolist() for each in arrays.pds))
    pds = dict(zip(HORIZONS, estimates, strict=True))
    caveats = _caveats(used, size, rates)
    notices = [each.notice for each in caveats] + _warnings_of_the_longer_window(used, given)
    if isinstance(size, Notice):
        band, rating, cds = math.nan, "", NO_ESTIMATE
        notices.insert(0, size)
    else:
        band = float(arrays.implied_band[row])
        rating = STANDARD_SCALE.names[rating_band(band)]
        cds = Estimate(*arrays.cds[row].tolist())
    return Figures(
        score=float(arrays.score[row]),
        pds=pds,
        resolution=rates.resolution,
        rating=rating,
        cds=cds,
        notices=tuple(notices),
        outside=tuple(word for each in caveats for word in each.words),
        is_at_floor=pds[1.0].value < _NEAR_THE_FLOOR * curves_of(rates)[0].floor,
        implied_band=band,
    )


def _caveats(used: Assessment, size: float | Notice, rates: DefaultRates) -> list[Caveat]:
    snapshot, default_date = used.snapshot, used.issuer.default_date
    assert snapshot is not None
    caveats = []
    if default_date and default_date <= (used.settings.as_of or snapshot.as_of):
        cause = f"The issuer defaulted on {default_date}, so the figures forecast nothing."
        caveats.append(Caveat(["in default"], Notice(Kind.DEFAULTED, cause)))
    caveats += outside_the_evidence(snapshot, used.settings, size)
    if len(rates.years) < len(HORIZONS):
        reach = formats.years(len(rates.years))
        cause = f"The book's own fit stops at {reach}: it has too few defaults further ahead."
        caveats.append(Caveat([], Notice(Kind.OUTSIDE_EVIDENCE, cause)))
    return caveats


def _warnings_of_the_longer_window(used: Assessment, given: Assessment) -> list[Notice]:
    """Warnings about rows that the empirical PD uses and the book's shorter window does not."""
    if used.settings.rows <= given.settings.rows:
        return []
    unseen = (each for each in used.warnings if each not in given.warnings)
    return [each.led_by("In the year behind the empirical PD:", each.kind) for each in unseen]
