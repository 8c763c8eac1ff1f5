"""A book ranked by PD, a row an issuer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pandas as pd

from data.issuers.issuer import Issuer
from data.issuers.ratings import rating_on
from data.memory import rarely_collecting_garbage
from data.notices import Kind, Notice
from data.reference.ratings import STANDARD_SCALE, RatingScale
from data.scenario import Scenario
from data.settings import Settings

from .evidence.figures import figures_for, under_recipe
from .evidence.wording import horizon_for, rate
from .lead import empirical_pds, lead_pds, model_behind, require_lead
from .progress import Progress, no_progress, part_of
from .ratings import BookRatings
from .scoring.assessment import Assessment, assess
from .scoring.scores import Case, require_horizons, score_cases
from .watch.pressure import Pressure
from .wording import formats
from .wording.formats import EMPIRICAL

_MONTHS_OF_CHANGE = {"change_1m": 1, "change_3m": 3}
_MODEL_COLUMNS = ["spread", "asset_volatility", "distance_sd", "distance_to_default"]
_ISSUER_COLUMNS = ("company", "sector", "currency", "unit", "simulated")
_SCORING_SHARE = 0.7  # of the time, for progress


class _Earlier(NamedTuple):
    """An issuer so many `months` ago. `failure` says why it had no PD then, or is empty."""

    months: int
    assessment: Assessment
    failure: str


@rarely_collecting_garbage()
def rank(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizon: float,
    lead: str,
    scale: RatingScale,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
    *,
    ratings: BookRatings | None = None,
    is_shown: Callable[[pd.DataFrame], pd.Series] | None = None,
) -> pd.DataFrame:
    """The issuers, riskiest first by the `lead`, then those with no figure, then ended histories.

    The columns that need a word:

    - `pd`, the changes and, with a scenario, `stressed_pd` are the lead's.
    - `pd_<model>` is each model's PD.
    - The spread, the volatility and the distances are those of the model behind the lead.
    - `assessment` has the issuer's window and warnings, for a caller that scores it again.
    - `figures` are those from evidence, and `grade` is the empirical PD's band on the `scale`.
    - `rating` is the agency's on the as-of date. With the book's `ratings`, an issuer that has
      none takes that of its positions.
    - `leverage` is debt over debt plus market cap.
    - `bands_worse` is how many bands the implied rating lies below the agency's. Only the
      download still has it.
    - `notes` has every reason and warning, and `change_notes` those about the changes alone.
    - An `ended` history keeps the figures of its last date, but has no rank or `bands_worse`.

    The changes take a third of the time. A caller that shows only some rows can give `is_shown`,
    which picks them from the ranked table. The other rows then have no changes or notes on them.
    """
    require_horizons([horizon])
    require_lead(lead, settings, horizon)
    assessments = [assess(issuer, settings) for issuer in issuers]
    cases = [Case(each, model, horizon) for each in assessments for model in settings.models]
    everything = score_cases(cases, settings, progress=part_of(progress, 0, _SCORING_SHARE))
    by_model = {key: rows.reset_index(drop=True) for key, rows in everything.groupby("model")}
    behind = by_model[model_behind(lead, settings)]
    reasons = {formats.model_label(key): _failures(rows) for key, rows in by_model.items()}

    figures = figures_for(assessments)
    if lead == EMPIRICAL:
        # The empirical PD has its own window, and with it its own warnings.
        used = [under_recipe(each) for each in assessments]
        now = empirical_pds(used, figures, horizon)
        reasons[formats.model_label(lead)] = _failures(now)
    else:
        used, now = assessments, behind
    table = behind[["issuer", "as_of", "market_cap", "debt", *_MODEL_COLUMNS]].assign(
        pd=now["pd"],
        **{f"pd_{key}": by_model[key]["pd"] for key in settings.models},
        title=list(formats.titles(issuers).values()),
        assessment=assessments,
        figures=figures,
        rating=[_rating_of(issuer, settings.as_of, ratings) for issuer in issuers],
        ended=[has_ended(a) or has_ended(b) for a, b in zip(assessments, used, strict=True)],
        leverage=behind["debt"] / (behind["debt"] + behind["market_cap"]),
        **{field: [getattr(issuer, field) for issuer in issuers] for field in _ISSUER_COLUMNS},
    )

    if scenario:
        table["stressed_figures"] = stressed = figures_for(assessments, scenario)
        if lead == EMPIRICAL:
            shocked = empirical_pds(used, stressed, horizon)
        else:
            shocked = lead_pds(used, settings, lead, horizon, scenario)
        table["stressed_pd"] = shocked["pd"]
        reasons["Scenario"] = _failures(shocked[now["pd"].notna()])
    table["notes"] = _notes(assessments, used, reasons)
    _add_bands(table, scale, horizon)
    table = _in_order(table, lead)

    shown = table[is_shown(table)] if is_shown else table
    leading = {each.issuer.name: each for each in used}
    changes = _changes(
        shown["pd"],
        [leading[name] for name in shown["issuer"].tolist()],
        settings,
        lead,
        horizon,
        part_of(progress, _SCORING_SHARE, 1),
    )
    table = table.join(changes[list(_MONTHS_OF_CHANGE)])
    notes = changes["change_notes"].to_dict()
    table["change_notes"] = pd.Series([notes.get(row, ()) for row in table.index])
    table["notes"] += table["change_notes"]
    return table


def with_pressures(ranking: pd.DataFrame, pressures: Mapping[str, Pressure]) -> pd.DataFrame:
    """Add the columns on rating pressure that the watchlist has."""
    found = [pressures[name] for name in ranking["issuer"]]
    flags = [None if each.missing else int(each.is_flagged) for each in found]
    return ranking.assign(
        pressure=found,
        rating_pressure=[each.notches for each in found],
        under_pressure=pd.array(flags, dtype="Int64"),
    )


def has_ended(assessment: Assessment) -> bool:
    return assessment.snapshot is not None and assessment.snapshot.ended


def live(ranking: pd.DataFrame) -> pd.DataFrame:
    """The rows that may be compared with each other: those whose history has not ended."""
    return ranking[~ranking["ended"]]


def _rating_of(issuer: Issuer, day: date | None, ratings: BookRatings | None) -> str:
    return (ratings.on(day, issuer) if ratings else rating_on(issuer, day)).text


def _in_order(table: pd.DataFrame, lead: str) -> pd.DataFrame:
    # At its floor the empirical PD tells issuers apart no longer, but their scores still do.
    tie_break = [each.score for each in table["figures"]] if lead == EMPIRICAL else 0.0
    ordered = table.assign(tie_break=tie_break).sort_values(
        ["ended", "pd", "tie_break"], ascending=[True, False, False], ignore_index=True
    )
    ordered.insert(0, "rank", live(ordered)["pd"].rank(ascending=False, method="first"))
    return ordered.drop(columns="tie_break")


def _changes(
    pds: pd.Series,
    used: Sequence[Assessment],
    settings: Settings,
    lead: str,
    horizon: float,
    progress: Progress,
) -> pd.DataFrame:
    """The changes in the lead's `pds` over one and three months, and the notes about them."""
    table = pd.DataFrame(index=pds.index)
    pasts: list[list[_Earlier]] = [[] for _ in used]
    share = 1 / len(_MONTHS_OF_CHANGE)
    for position, (column, months) in enumerate(_MONTHS_OF_CHANGE.items()):
        earlier = _assessed_before(used, months)
        part = part_of(progress, share * position, share * (position + 1))
        then = lead_pds(earlier, settings, lead, horizon, progress=part)
        table[column] = pds - then["pd"].to_numpy()
        for past, each, failure in zip(pasts, earlier, then["message"].tolist(), strict=True):
            past.append(_Earlier(months, each, failure))
    table["change_notes"] = [
        _change_notes(each, past) if has_pd else ()
        for each, past, has_pd in zip(used, pasts, pds.notna(), strict=True)
    ]
    return table


def _assessed_before(assessments: Sequence[Assessment], months: int) -> list[Assessment]:
    """Each issuer so many months before the date of its figures. All share their settings."""
    settings_before: dict[date, Settings] = {}
    earlier = []
    for each in assessments:
        if each.snapshot is None:
            earlier.append(each)
            continue
        last_row = each.snapshot.as_of
        now = last_row if each.snapshot.ended else each.settings.as_of or last_row
        if now not in settings_before:
            then = (pd.Timestamp(now) - pd.DateOffset(months=months)).date()
            settings_before[now] = replace(each.settings, as_of=then)
        earlier.append(_assessed_without_gap(each.issuer, settings_before[now]))
    return earlier


def _assessed_without_gap(issuer: Issuer, settings: Settings) -> Assessment:
    """A date in a gap has no snapshot, or a change would be measured from some much older row."""
    assessment = assess(issuer, settings)
    if has_ended(assessment):
        gap = Notice(Kind.GAP, f"{settings.as_of} falls in a gap in the history.")
        return replace(assessment, snapshot=None, reason=gap)
    return assessment.without_remedy()


def _change_notes(now: Assessment, past: Sequence[_Earlier]) -> tuple[str, ...]:
    """Why a change is missing, and the warnings that only its earlier date has."""
    known = {each.statement for each in now.warnings}
    periods_of: dict[tuple[str, str], list[str]] = {}
    for earlier in past:
        if earlier.failure:
            notes = [("No", earlier.failure)]
        else:
            causes = (each.statement for each in earlier.assessment.warnings)
            notes = [("Behind the", cause) for cause in causes if cause not in known]
        for note in notes:
            periods_of.setdefault(note, []).append(f"{earlier.months}-month")
    return tuple(
        f"{opening} {formats.listing(periods)} change. {text}"
        for (opening, text), periods in periods_of.items()
    )


def _failures(scores: pd.DataFrame) -> dict[int, str]:
    """The message of each row that has no PD."""
    return scores["message"][scores["pd"].isna()].to_dict()


def _notes(
    assessments: Sequence[Assessment],
    used: Sequence[Assessment],
    reasons: dict[str, dict[int, str]],
) -> pd.Series:
    """Each issuer's failures and warnings.

    `used` are the lead's assessments, and `reasons` has the failures of each figure by its name.
    """
    notes = []
    for row, (each, leading) in enumerate(zip(assessments, used, strict=True)):
        if each.snapshot:
            failures = [f"{name}: {own[row]}" for name, own in reasons.items() if row in own]
        else:
            failures = [each.message]
        warnings = dict.fromkeys(map(str, (*each.warnings, *leading.warnings)))
        notes.append((*failures, *warnings))
    return pd.Series(notes)


def _add_bands(table: pd.DataFrame, scale: RatingScale, horizon: float) -> None:
    """Adds the implied rating and the grade, and how far each issuer's own rating is from them."""

    def bands_below_rating(on: RatingScale, column: str) -> pd.Series:
        position = {name: float(index) for index, name in enumerate(on.names)}
        return table[column].map(position) - _bands_of(table["rating"], on).map(position)

    table["implied_rating"] = [figures.rating for figures in table["figures"]]
    table["grade"] = [figures.grade(scale, horizon_for(horizon)) for figures in table["figures"]]
    table["agency_band"] = _bands_of(table["rating"], scale)
    # A lender's own grade has no implied rating to meet, so it meets the empirical PD's grade.
    is_from_an_agency = _bands_of(table["rating"], STANDARD_SCALE) != ""
    bands = bands_below_rating(STANDARD_SCALE, "implied_rating")
    bands = bands.where(is_from_an_agency, bands_below_rating(scale, "grade"))
    table["bands_worse"] = bands.mask(table["ended"])


def _bands_of(ratings: pd.Series, scale: RatingScale) -> pd.Series:
    return ratings.map({rating: scale.band_of(rating) for rating in ratings.unique()})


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
    """The function that writes an empirical PD of this ranking as text."""
    resolution = max((each.resolution for each in ranking["figures"]), default=0)
    return lambda probability: rate(probability, resolution)


def ranking_summary(ranking: pd.DataFrame, settings: Settings, horizon: float, lead: str) -> str:
    """The sentences that lead a ranking: the riskiest issuer, the median, and who is missing."""
    current = live(ranking)
    if current.empty:
        return f"No issuer is ranked, because no history reaches {settings.as_of}."
    ended = len(ranking) - len(current)
    if current["pd"].notna().any():
        summary = _highest_and_median(ranking, settings, horizon, lead)
    else:
        whom = "any current issuer" if ended else "any of these issuers"
        if lead == EMPIRICAL:
            summary = f"There is no empirical PD for {whom}."
        else:
            summary = f"{formats.model_label(lead)} gives no figure for {whom}."
    if ended:
        histories = "history is" if ended == 1 else "histories are"
        summary += f" {ended:,} ended {histories} listed apart."
    return summary


def _highest_and_median(
    ranking: pd.DataFrame, settings: Settings, horizon: float, lead: str
) -> str:
    current = live(ranking)
    ranked = current.dropna(subset="pd")
    if lead == EMPIRICAL:
        write, under, kind = empirical_writer(ranking), "", "empirical"
    else:
        write, kind = formats.percent, settings.measure
        under = f"Under {formats.model_label(lead)}, "
    name, highest = ranked["title"].iloc[0], write(ranked["pd"].iloc[0])
    subject = f"{formats.tenor(horizon)} {kind} PD"
    if len(current) == 1:
        return f"{under}{name} has a {subject} of {highest}."
    summary = (
        f"{under}{name} has the highest {subject}, {highest}. "
        f"The median of {formats.count(len(ranked), 'issuer')} is {write(ranked['pd'].median())}."
    )
    if missing := len(current) - len(ranked):
        summary += f" There is no figure for {missing:,} more."
    return summary


def ended_caveat(settings: Settings) -> str:
    return (
        f"An ended history stops long before {settings.as_of}. Its figures are those of its last "
        "date, so it has no rank and is in no median. Bring newer rows, or choose an earlier "
        "as-of date."
    )
