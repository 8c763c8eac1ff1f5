"""A book ranked by PD, a row an issuer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from jumpcredit.data.issuer import Issuer
from jumpcredit.data.ratings import RatingScale
from jumpcredit.data.scenario import Scenario
from jumpcredit.data.settings import Settings

from . import formats
from .assessment import Assessment, assess
from .fitting import Progress, no_progress, part_of
from .scoring import Case, require_horizons, score_cases

OUT_OF_LINE_BANDS = 2
_CHANGES = {"change_1m": 1, "change_3m": 3}
_LEAD_COLUMNS = ["pd", "spread", "asset_volatility", "distance_sd", "distance_to_default"]


def rank(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizon: float,
    lead: str,
    scale: RatingScale,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Riskiest first under the `lead` model, and issuers without a figure last.

    `pd_<model>` has each model's PD. `pd`, the spread, volatility, distances, changes, equivalent
    and `stressed_pd` (only with a scenario) are the lead model's. `leverage` is debt over debt
    plus market cap. `bands_worse` is the equivalent less the agency's band. `notes` has every
    reason and warning.
    """
    require_horizons([horizon])
    assessments = [assess(issuer, settings) for issuer in issuers]

    def scores(each: Sequence[Assessment], models: Sequence[str], **options: Any) -> pd.DataFrame:
        cases = [Case(assessment, model, horizon) for assessment in each for model in models]
        return score_cases(cases, settings, **options)

    everything = scores(assessments, settings.models, progress=part_of(progress, 0, 0.7))
    by_model = {key: rows.reset_index(drop=True) for key, rows in everything.groupby("model")}
    leading = by_model[lead]
    table = leading[["issuer", "as_of", "market_cap", "debt", *_LEAD_COLUMNS]].assign(
        **{f"pd_{key}": by_model[key]["pd"] for key in settings.models},
        leverage=leading["debt"] / (leading["debt"] + leading["market_cap"]),
        **{
            field: [getattr(issuer, field) for issuer in issuers]
            for field in ("company", "sector", "rating", "currency", "unit", "simulated")
        },
    )
    for position, (column, months) in enumerate(_CHANGES.items()):
        earlier = [_months_before(assessment, months) for assessment in assessments]
        part = part_of(progress, 0.7 + 0.15 * position, 0.85 + 0.15 * position)
        table[column] = leading["pd"] - scores(earlier, [lead], progress=part)["pd"]

    reasons = [rows.assign(model=formats.model_label(key)) for key, rows in by_model.items()]
    if scenario:
        shocked = scores(assessments, [lead], scenario=scenario)
        table["stressed_pd"] = shocked["pd"]
        reasons.append(shocked[leading["status"] == "ok"].assign(model="Scenario"))
    table["notes"] = _notes(assessments, pd.concat(reasons))
    _add_bands(table, scale, horizon)

    table = table.sort_values("pd", ascending=False, kind="stable", ignore_index=True)
    table.insert(0, "rank", table["pd"].rank(ascending=False, method="first"))
    return table


def _months_before(assessment: Assessment, months: int) -> Assessment:
    if assessment.snapshot is None:
        return assessment
    last = assessment.snapshot.as_of
    now = last if assessment.snapshot.ended else assessment.settings.as_of or last
    then = (pd.Timestamp(now) - pd.DateOffset(months=months)).date()
    earlier = assess(assessment.issuer, replace(assessment.settings, as_of=then))
    # A date inside a gap would compare with some much older row.
    return (
        replace(earlier, snapshot=None) if earlier.snapshot and earlier.snapshot.ended else earlier
    )


def _notes(assessments: Sequence[Assessment], scores: pd.DataFrame) -> list[tuple[str, ...]]:
    failures: dict[str, list[str]] = {}
    for row in scores[scores["status"] != "ok"].itertuples():
        failures.setdefault(row.issuer, []).append(f"{row.model}: {row.message}")
    return [
        (*(failures.get(each.issuer.name, []) if each.snapshot else [each.message]), *each.warnings)
        for each in assessments
    ]


def _add_bands(table: pd.DataFrame, scale: RatingScale, horizon: float) -> None:
    position = {name: float(index) for index, name in enumerate(scale.names)}
    table["equivalent"] = [scale.equivalent(probability, horizon) for probability in table["pd"]]
    table["agency_band"] = [scale.band_of(rating) for rating in table["rating"]]
    table["bands_worse"] = table["equivalent"].map(position) - table["agency_band"].map(position)
    table["out_of_line"] = np.abs(table["bands_worse"]) >= OUT_OF_LINE_BANDS


def mixed_inputs(ranking: pd.DataFrame) -> list[str]:
    """Warnings that the rows are not like for like."""
    flags = []
    currencies = sorted(set(ranking["currency"]) - {""})
    if len(currencies) > 1:
        flags.append(
            f"Mixed currencies: {formats.listing(currencies)}. PDs do not depend on the unit, but "
            "one risk-free rate serves them all, and amounts cannot be compared."
        )
    dated = ranking[ranking["as_of"] != ""]
    if dated["as_of"].nunique() > 1:
        earlier = dated[dated["as_of"] < dated["as_of"].max()].sort_values("as_of")
        names = formats.listing(f"{row.issuer} ({row.as_of})" for row in earlier.itertuples())
        flags.append(
            f"Mixed as-of dates: the latest is {dated['as_of'].max()}, but not for {names}."
        )
    return flags


def ranking_summary(ranking: pd.DataFrame, settings: Settings, horizon: float, lead: str) -> str:
    ranked, label = ranking.dropna(subset="pd"), formats.model_label(lead)
    if ranked.empty:
        return f"{label} gives no figure for any of these issuers."
    top = ranked.iloc[0]
    subject = f"{formats.tenor(horizon)} {settings.measure} PD"
    if len(ranking) == 1:
        return f"Under {label}, {top['issuer']} has a {subject} of {formats.percent(top['pd'])}."
    missing = len(ranking) - len(ranked)
    return (
        f"Under {label}, {top['issuer']} has the highest {subject}, {formats.percent(top['pd'])}. "
        f"The median of {formats.count(len(ranked), 'issuer')} is "
        f"{formats.percent(ranked['pd'].median())}."
    ) + (f" There is no figure for {missing:,} more." if missing else "")
