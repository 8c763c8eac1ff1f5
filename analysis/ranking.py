"""A book ranked by PD, a row an issuer."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.reference.ratings import STANDARD_SCALE, RatingScale
from data.scenario import Scenario
from data.settings import Settings

from .evidence.figures import figures_for, under_recipe
from .evidence.wording import horizon_for, rate
from .lead import empirical_pds, lead_pds, model_behind, require_lead
from .progress import Progress, no_progress, part_of
from .scoring.assessment import Assessment, assess
from .scoring.scores import Case, require_horizons, score_cases
from .wording import formats
from .wording.formats import EMPIRICAL

OUT_OF_LINE_BANDS = 2
_CHANGES = {"change_1m": 1, "change_3m": 3}
_MODEL_COLUMNS = ["spread", "asset_volatility", "distance_sd", "distance_to_default"]


def rank(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizon: float,
    lead: str,
    scale: RatingScale,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Riskiest first by the `lead`, then issuers without a figure, then ended histories.

    `pd`, the changes and `stressed_pd` (only with a scenario) are the lead's. `pd_<model>` has each
    model's PD, and the spread, volatility and distances are those of the model behind the lead.
    `figures` are those from evidence, and `grade` the empirical PD's on the scale. `leverage` is
    debt over debt plus market cap. `bands_worse` is the implied rating less the agency's. `notes`
    has every reason and warning, and `change_notes` those that concern only the changes. An `ended`
    history keeps the figures of its last date, but has no rank and is not set against its rating.
    """
    require_horizons([horizon])
    require_lead(lead, settings, horizon)
    assessments = [assess(issuer, settings) for issuer in issuers]
    cases = [Case(each, model, horizon) for each in assessments for model in settings.models]
    everything = score_cases(cases, settings, progress=part_of(progress, 0, 0.7))
    by_model = {key: rows.reset_index(drop=True) for key, rows in everything.groupby("model")}
    behind = by_model[model_behind(lead, settings)]
    reasons = {formats.model_label(key): _failures(rows) for key, rows in by_model.items()}

    # The empirical PD has its own window, and with it its own warnings.
    used = [under_recipe(each) for each in assessments] if lead == EMPIRICAL else assessments
    figures = figures_for(assessments)
    now = empirical_pds(used, figures, horizon) if lead == EMPIRICAL else behind
    reasons.setdefault(formats.model_label(lead), _failures(now))
    table = behind[["issuer", "as_of", "market_cap", "debt", *_MODEL_COLUMNS]].assign(
        pd=now["pd"],
        **{f"pd_{key}": by_model[key]["pd"] for key in settings.models},
        title=list(formats.titles(issuers).values()),
        figures=figures,
        ended=[any(map(has_ended, pair)) for pair in zip(assessments, used, strict=True)],
        leverage=behind["debt"] / (behind["debt"] + behind["market_cap"]),
        **{
            field: [getattr(issuer, field) for issuer in issuers]
            for field in ("company", "sector", "rating", "currency", "unit", "simulated")
        },
    )
    past = {}
    for position, (column, months) in enumerate(_CHANGES.items()):
        earlier = [_months_before(assessment, months) for assessment in used]
        part = part_of(progress, 0.7 + 0.15 * position, 0.85 + 0.15 * position)
        then = lead_pds(earlier, settings, lead, horizon, progress=part)
        table[column] = now["pd"] - then["pd"]
        past[months] = list(zip(earlier, then["message"], strict=True))
    table["change_notes"] = [
        _change_notes(used[row], {months: each[row] for months, each in past.items()})
        if has_pd
        else ()
        for row, has_pd in enumerate(now["pd"].notna())
    ]

    if scenario:
        table["stressed_figures"] = stressed = figures_for(assessments, scenario)
        if lead == EMPIRICAL:
            shocked = empirical_pds(used, stressed, horizon)
        else:
            shocked = lead_pds(used, settings, lead, horizon, scenario)
        table["stressed_pd"] = shocked["pd"]
        reasons["Scenario"] = _failures(shocked[now["pd"].notna()])
    table["notes"] = _notes(assessments, used, reasons) + table["change_notes"]
    _add_bands(table, scale, horizon)

    # At its floor the empirical PD tells issuers apart no longer, but their scores still do.
    table["tie"] = [each.score for each in table["figures"]] if lead == EMPIRICAL else 0.0
    table = table.sort_values(
        ["ended", "pd", "tie"], ascending=[True, False, False], ignore_index=True
    ).drop(columns="tie")
    table.insert(0, "rank", live(table)["pd"].rank(ascending=False, method="first"))
    return table


def has_ended(assessment: Assessment) -> bool:
    return assessment.snapshot is not None and assessment.snapshot.ended


def live(ranking: pd.DataFrame) -> pd.DataFrame:
    """The rows that may be set against each other: those whose history has not ended."""
    return ranking[~ranking["ended"]]


def _months_before(assessment: Assessment, months: int) -> Assessment:
    if assessment.snapshot is None:
        return assessment
    last = assessment.snapshot.as_of
    now = last if assessment.snapshot.ended else assessment.settings.as_of or last
    then = (pd.Timestamp(now) - pd.DateOffset(months=months)).date()
    earlier = assess(assessment.issuer, replace(assessment.settings, as_of=then))
    if has_ended(earlier):
        # It would compare with some much older row.
        gap = Notice(Kind.GAP, f"{then} falls in a gap in the history.")
        return replace(earlier, snapshot=None, reason=gap)
    return earlier.without_remedy()


def _change_notes(now: Assessment, past: dict[int, tuple[Assessment, str]]) -> tuple[str, ...]:
    """`past` has, by months, the earlier assessment and the reason if it gave no PD."""
    found: dict[tuple[str, str], list[str]] = {}
    for months, (earlier, reason) in past.items():
        if reason:
            notes = [("No {} change", reason)]
        else:
            known = {each.statement for each in now.warnings}
            causes = (each.statement for each in earlier.warnings)
            notes = [("Behind the {} change", cause) for cause in causes if cause not in known]
        for note in notes:
            found.setdefault(note, []).append(f"{months}-month")
    return tuple(
        f"{opening.format(formats.listing(tenors))}. {text}"
        for (opening, text), tenors in found.items()
    )


def _failures(scores: pd.DataFrame) -> pd.Series:
    return scores["message"][scores["pd"].isna()]


def _notes(
    assessments: Sequence[Assessment], used: Sequence[Assessment], reasons: dict[str, pd.Series]
) -> pd.Series:
    """`used` are the lead's assessments. `reasons` has each figure's failures, by row."""
    notes = []
    for row, (each, leading) in enumerate(zip(assessments, used, strict=True)):
        failures = [f"{name}: {failed[row]}" for name, failed in reasons.items() if row in failed]
        warnings = dict.fromkeys(map(str, (*each.warnings, *leading.warnings)))
        notes.append((*(failures if each.snapshot else [each.message]), *warnings))
    return pd.Series(notes)


def _add_bands(table: pd.DataFrame, scale: RatingScale, horizon: float) -> None:
    def apart(on: RatingScale, ours: str) -> pd.Series:
        position = {name: float(index) for index, name in enumerate(on.names)}
        return table[ours].map(position) - table["rating"].map(on.band_of).map(position)

    table["implied_rating"] = [figures.rating for figures in table["figures"]]
    table["grade"] = [figures.grade(scale, horizon_for(horizon)) for figures in table["figures"]]
    table["agency_band"] = [scale.band_of(rating) for rating in table["rating"]]
    # A lender's own grade has no implied rating to meet, so it meets the empirical PD's grade.
    is_agencys = table["rating"].map(STANDARD_SCALE.band_of) != ""
    bands = apart(STANDARD_SCALE, "implied_rating").where(is_agencys, apart(scale, "grade"))
    table["bands_worse"] = bands.mask(table["ended"])
    table["out_of_line"] = np.abs(table["bands_worse"]) >= OUT_OF_LINE_BANDS


def mixed_inputs(ranking: pd.DataFrame) -> list[str]:
    """Warnings that the ranked rows are not like for like."""
    ranking, flags = live(ranking), []
    currencies = sorted(set(ranking["currency"]) - {""})
    if len(currencies) > 1:
        flags.append(
            f"Mixed currencies: {formats.listing(currencies)}. PDs do not depend on the unit, but "
            "amounts cannot be compared, and a currency with no curve takes the one flat rate."
        )
    dated = ranking[ranking["as_of"] != ""]
    if dated["as_of"].nunique() > 1:
        earlier = dated[dated["as_of"] < dated["as_of"].max()].sort_values("as_of")
        names = formats.listing(f"{row.title} ({row.as_of})" for row in earlier.itertuples())
        flags.append(
            f"Mixed as-of dates: the latest is {dated['as_of'].max()}, but not for {names}."
        )
    return flags


def empirical_writer(ranking: pd.DataFrame) -> Callable[[float], str]:
    resolution = max((each.resolution for each in ranking["figures"]), default=0)
    return lambda probability: rate(probability, resolution)


def ranking_summary(ranking: pd.DataFrame, settings: Settings, horizon: float, lead: str) -> str:
    current, label = live(ranking), formats.model_label(lead)
    if current.empty:
        return f"No issuer is ranked, because no history reaches {settings.as_of}."
    ranked, ended = current.dropna(subset="pd"), len(ranking) - len(current)
    apart = ""
    if ended:
        apart = f" {ended:,} ended {'history is' if ended == 1 else 'histories are'} listed apart."
    if ranked.empty:
        whom = "any current issuer" if ended else "any of these issuers"
        lacks = "There is no empirical PD" if lead == EMPIRICAL else f"{label} gives no figure"
        return f"{lacks} for {whom}.{apart}"
    write = empirical_writer(ranking) if lead == EMPIRICAL else formats.percent
    under, kind = ("", "empirical") if lead == EMPIRICAL else (f"Under {label}, ", settings.measure)
    name, highest = ranked["title"].iloc[0], write(ranked["pd"].iloc[0])
    subject = f"{formats.tenor(horizon)} {kind} PD"
    if len(current) == 1:
        return f"{under}{name} has a {subject} of {highest}.{apart}"
    missing = len(current) - len(ranked)
    return (
        (
            f"{under}{name} has the highest {subject}, {highest}. "
            f"The median of {formats.count(len(ranked), 'issuer')} is "
            f"{write(ranked['pd'].median())}."
        )
        + (f" There is no figure for {missing:,} more." if missing else "")
        + apart
    )


def ended_caveat(settings: Settings) -> str:
    return (
        f"An ended history stops long before {settings.as_of}. Its figures are those of its last "
        "date, so it has no rank and is in no median. Bring newer rows, or choose an earlier "
        "as-of date."
    )


def out_of_line_summary(ranking: pd.DataFrame) -> str:
    """Counts only the issuers that were compared, and names the rated ones that were not."""
    rated = ranking[ranking["rating"] != ""]
    if rated.empty:
        return "No issuer has a rating. Enter ratings on Issuers."
    compared, skipped = rated.dropna(subset="bands_worse"), rated[rated["bands_worse"].isna()]
    is_agencys = skipped["rating"].map(STANDARD_SCALE.band_of) != ""
    reasons = np.select(
        [
            skipped["ended"],
            skipped["figures"].map(lambda each: not each.pds).astype(bool),
            is_agencys,
        ],
        ["ended", "no PD", "size not known"],
        "rating not on the scale",
    )
    names = formats.listing(map("{} ({})".format, skipped["title"], reasons))
    if compared.empty:
        return f"No rating could be compared: {names}."
    out = compared[compared["out_of_line"]]["title"]
    return (
        f"{len(out):,} of {formats.count(len(compared), 'rated issuer')} "
        f"{'is' if len(out) == 1 else 'are'} {OUT_OF_LINE_BANDS} or more bands from the "
        f"implied rating{': ' * bool(len(out))}{formats.listing(out, 8)}."
    ) + (f" Not compared: {names}." if names else "")
