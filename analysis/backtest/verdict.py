"""What a backtest found, in sentences. Each takes the accuracy table at one horizon."""

from collections import Counter

import pandas as pd

from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.notices import Kind
from data.reference.evidence.tables import ALL_BORROWERS, BEFORE_THE_CRASH, other_years_results
from engine import MODELS

from . import level
from .accuracy import partial_models
from .forecasts import Forecasts
from .results import our_study

FEWEST_DEFAULTS = 10  # issuers; with fewer, one of them can decide the result
_REASONS = {
    Kind.ENDED: "prices had stopped",
    Kind.TOO_SHORT: "under a year of prices",
    Kind.OLD_DEBT: "debt figure too old",
}
_NAIVE = {"leverage_accuracy_ratio": "leverage", "size_accuracy_ratio": "size"}
EXITS = (
    "An issuer that is taken over or delisted counts as a survivor. Defaults missing from the "
    "list make the PDs look too high."
)


def has_enough(accuracy: pd.DataFrame) -> bool:
    return bool(accuracy["defaulted_issuers"].max() >= FEWEST_DEFAULTS)


def scope(accuracy: pd.DataFrame) -> str:
    most = accuracy.loc[accuracy["forecasts"].idxmax()]
    return (
        f"We made {formats.count(most['forecasts'], 'forecast')}, {formats.years(most['horizon'])} "
        f"ahead, on {formats.count(most['issuers'], 'issuer')} from {most['first_date']} to "
        f"{most['last_date']}. Of these, {most['defaults']:,} ended in a default "
        f"({formats.count(most['defaulted_issuers'], 'issuer')})."
    )


def verdict(accuracy: pd.DataFrame, on_empirical: str = "") -> str:
    """How well the PDs rank, and how far their level is off.

    `on_empirical` replaces the sentence on the empirical PD's level.
    """
    if not has_enough(accuracy):
        count = formats.count(int(accuracy["defaulted_issuers"].max()), "issuer")
        return (
            f"Too few defaults to judge the models: {count} defaulted within "
            f"{formats.years(accuracy['horizon'].iloc[0])} of a forecast. A verdict needs "
            f"{FEWEST_DEFAULTS}."
        )
    if accuracy["accuracy_ratio"].isna().all():
        return "The models cannot be judged: every forecast ended in a default. Add the survivors."
    rows = accuracy[~accuracy["model"].isin(partial_models(accuracy))].set_index("model")
    return f"{_on_ranking(rows)} {_on_level(rows, on_empirical)}"


def _on_ranking(rows: pd.DataFrame) -> str:
    fullest = rows.iloc[rows["forecasts"].argmax()]
    baselines = fullest[list(_NAIVE)].astype(float)
    return formats.capitalised(
        f"{_names(rows)} ranked defaults with an accuracy ratio of "
        f"{level.span(rows['accuracy_ratio'], 2)} (1 is perfect), against "
        f"{formats.number(baselines.max())} for {_NAIVE[baselines.idxmax()]} alone."
    )


def _on_level(rows: pd.DataFrame, on_empirical: str) -> str:
    models = rows[rows.index.isin(MODELS)]
    if models.empty:
        return _expected(_names(rows), rows)
    said = [_expected("the structural models" if len(models) > 1 else _names(models), models)]
    if (models["log_loss"] >= models["constant_log_loss"]).all():
        said.append("Giving every issuer the same PD did at least as well, by log loss.")
    if EMPIRICAL in rows.index:
        times = _times(rows.loc[[EMPIRICAL]])
        said.append(on_empirical or f"The empirical PD expected {times} times as many.")
    return " ".join(said)


def _expected(who: str, rows: pd.DataFrame) -> str:
    return formats.capitalised(f"{who} expected {_times(rows)} times as many defaults as happened.")


def _times(rows: pd.DataFrame) -> str:
    return level.span(rows["expected_defaults"] / rows["defaults"])


def study_verdict(horizon: float) -> str:
    """The verdict of our study, in which the empirical PD's level is judged on later dates."""
    later = level.our_level(horizon)
    if later.empty:
        years = formats.years(horizon)
        on_empirical = f"The study is too short to test the empirical PD's level at {years}."
    else:
        dates = "one later date" if later["date"].nunique() == 1 else "later dates"
        times = level.times(later)
        on_empirical = f"Out of time, on {dates}, the empirical PD expected {times} times as many."
    if horizon == 1:
        # The later dates were calm, and alone would suggest that the PD is always too high.
        before = other_years_results(ALL_BORROWERS).loc[BEFORE_THE_CRASH]
        too_few = before["expected_defaults"] / before["defaults"]
        on_empirical += f" Before the crash of 2020, it expected only {too_few:.1f} times as many."
    return verdict(our_study().at(horizon).accuracy, on_empirical)


def silences(accuracy: pd.DataFrame) -> list[str]:
    """A sentence for each model that failed to fit, since that makes it look better than it is."""
    said = [
        f"{formats.model_label(row.model)} had no fit for {formats.count(row.no_fit, 'forecast')}, "
        f"{row.no_fit_defaults:,} of which ended in a default."
        for row in accuracy.itertuples()
        if row.no_fit
    ]
    if said and len(accuracy) > 1:
        said.append("Each row skips its failed fits, so compare models by the gap in log loss.")
    return said


def outcomes_note(forecasts: Forecasts) -> str:
    defaults = forecasts.table["default_date"]
    known = defaults[defaults <= pd.Timestamp(forecasts.end)]
    last = f", and the last default was on {known.max().date()}" if len(known) else ""
    return (
        f"Defaults are counted up to {forecasts.end}{last}. If your list of defaults stops "
        f"earlier, set the as-of date to its end. {EXITS}"
    )


def omissions(left_out: Counter[Kind]) -> str:
    """The sentence that counts the forecasts that were not made, or "" if all were."""
    if not left_out:
        return ""
    reasons = []
    for kind, count in left_out.most_common():
        reason = _REASONS.get(kind, kind.title.lower())
        reasons.append(f"{reason} ({count:,})")
    return f"Forecasts that could not be made, by reason: {formats.listing(reasons, 9)}."


def _names(rows: pd.DataFrame) -> str:
    labels = [
        "the empirical PD" if model == EMPIRICAL else formats.model_label(model)
        for model in rows.index
    ]
    return formats.listing(labels, len(labels))
