"""The three figures from evidence: the empirical PD, the implied rating and the typical CDS."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.progress import Progress, no_progress
from analysis.scoring.assessment import Assessment, assess
from analysis.scoring.scores import Case, row_notice, score_cases
from analysis.wording import formats
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.reference.evidence import SizedLine, shipped
from data.reference.ratings import STANDARD_SCALE, RatingScale
from data.scenario import Scenario
from data.settings import Settings
from engine import NegIG

from .default_rates import HORIZONS, curves_of, empirical_pd
from .estimate import Array, Estimate
from .outside import outside_the_evidence
from .regression import terms
from .size import size_of

MODEL = NegIG.key  # it fits every issuer, and fast
_NEAR = 1.05  # the curve only approaches its floor
NO_ESTIMATE = Estimate(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Figures:
    """One issuer's set. `score` is the recipe's PD, and `cds` a fraction a year.

    `pds` is by horizon. Equal ones rank by `score`. `resolution` is zero unless the book stores a
    fit with no floor, which says nothing under it. `notices` say why a figure is missing, and how
    the issuer lies outside the evidence. `outside` says the latter in a word each.
    """

    score: float = math.nan
    pds: dict[float, Estimate] = field(default_factory=dict)
    resolution: float = 0.0
    rating: str = ""
    cds: Estimate = NO_ESTIMATE
    notices: tuple[Notice, ...] = ()
    outside: tuple[str, ...] = ()
    is_at_floor: bool = False

    def pd_at(self, horizon: float) -> Estimate:
        return self.pds.get(horizon, NO_ESTIMATE)

    @property
    def pd_outside(self) -> list[str]:
        """The ways that concern the empirical PD, which does not rest on size."""
        return [word for word in self.outside if word not in ("small", "large")]

    def grade(self, scale: RatingScale, horizon: float) -> str:
        return scale.equivalent(self.pd_at(horizon).value, horizon)


def recipe(settings: Settings) -> Settings:
    """The method that the evidence was measured with, on this book's date and market inputs."""
    method = ("window", "measure", "kurtosis", "maturity_clock", "term_structure")
    return replace(settings, models=(MODEL,), **{name: getattr(Settings, name) for name in method})


def figures_of(issuer: Issuer, settings: Settings, scenario: Scenario | None = None) -> Figures:
    return figures_for([assess(issuer, settings)], scenario)[0]


def figures_for(
    assessments: Sequence[Assessment],
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> list[Figures]:
    """The assessments may differ in their dates, and otherwise share their settings."""
    if not assessments:
        return []
    cases = [Case(under_recipe(each), MODEL, 1.0) for each in assessments]
    settings = recipe(assessments[0].settings)
    scores = score_cases(cases, settings, scenario=scenario, warn=False, progress=progress)
    found = []
    for given, case, row in zip(assessments, cases, scores.itertuples(), strict=True):
        if row.status == "ok" and case.assessment.snapshot:
            # In the model, more risk makes equity worth more. That must not count as size.
            shocked = case.assessment.snapshot.market_cap * (
                1 + (scenario or Scenario()).equity_shock
            )
            found.append(_figures(case.assessment, row.pd, min(row.market_cap, shocked), given))
        else:
            reason = case.assessment.reason or row_notice(row.status, row.message)
            is_news = reason != given.reason
            lead = reason.led_by("There is no empirical PD.", reason.kind)
            found.append(Figures(notices=(lead,) * is_news))
    return found


def under_recipe(assessment: Assessment) -> Assessment:
    settings = recipe(assessment.settings)
    is_a_gap = assessment.status in (Kind.NO_RECENT_ROWS.value, Kind.SHORT_WINDOW.value)
    if settings.rows == assessment.settings.rows or is_a_gap:
        return replace(assessment, settings=settings)
    return assess(assessment.issuer, settings)


def on_line(line: SizedLine, probability: ArrayLike, size: ArrayLike) -> Array:
    return terms(probability, size) @ line.coefficients


def rating_band(position: ArrayLike) -> Array:
    return np.rint(position).clip(0, len(STANDARD_SCALE.bands) - 1).astype(int)


def _figures(used: Assessment, score: float, market_cap: float, given: Assessment) -> Figures:
    issuer, settings, snapshot = used.issuer, used.settings, used.snapshot
    assert snapshot is not None
    evidence = shipped()[issuer.default_point]
    rates = settings.own_fit or evidence.default_rates
    estimates = np.vstack(empirical_pd(rates, score)).T.tolist()
    pds = {h: Estimate(*each) for h, each in zip(HORIZONS, estimates, strict=True)}
    size = size_of(market_cap, issuer, settings, snapshot.as_of)
    ways = list(outside_the_evidence(snapshot, settings, size))
    notices, words = [notice for _, notice in ways], tuple(w for words, _ in ways for w in words)
    if issuer.default_date and issuer.default_date <= (settings.as_of or snapshot.as_of):
        cause = f"The issuer defaulted on {issuer.default_date}, so the figures forecast nothing."
        notices, words = [Notice(Kind.DEFAULTED, cause), *notices], ("in default", *words)
    if len(rates.years) < len(HORIZONS):
        reach = formats.years(len(rates.years))
        cause = f"The book's own fit stops at {reach}: it has too few defaults further ahead."
        notices.append(Notice(Kind.OUTSIDE_EVIDENCE, cause))
    if used.settings.rows > given.settings.rows:
        unseen = (each for each in used.warnings if each not in given.warnings)
        notices += [
            each.led_by("In the year behind the empirical PD:", each.kind) for each in unseen
        ]
    is_at_floor = pds[1.0].value < _NEAR * curves_of(rates)[0].floor
    found = Figures(
        score, pds, rates.resolution, notices=tuple(notices), outside=words, is_at_floor=is_at_floor
    )
    if isinstance(size, Notice):
        return replace(found, notices=(size, *notices))

    band = rating_band(on_line(evidence.rating, score, size))[0]
    log_spread = on_line(evidence.cds, score, size)[0] + np.array((0, *evidence.cds.errors))
    cds = Estimate(*(np.exp(log_spread) / 1e4).tolist())
    return replace(found, rating=STANDARD_SCALE.names[band], cds=cds)
