"""What a backtest found, in sentences. Each takes the accuracy table at one horizon."""

from collections import Counter

import pandas as pd

from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.notices import Kind
from engine import MODELS

from . import level
from .forecasts import Forecasts
from .results import our_study, partial_models

FEWEST_DEFAULTS = 10  # issuers; with fewer, one of them can decide the result
_REASONS = {
    Kind.ENDED: "prices had stopped",
    Kind.TOO_SHORT: "under a year of prices",
    Kind.OLD_DEBT: "debt figure too old",
}
_NAIVE = {"leverage_accuracy_ratio": "leverage", "size_accuracy_ratio": "size"}
EXITS = (
    "An issuer that leaves in another way, such as a takeover or a delisting, counts as a "
    "survivor. Any default that the list lacks makes the PDs look too high."
)


def has_enough(accuracy: pd.DataFrame) -> bool:
    return bool(accuracy["defaulted_issuers"].max() >= FEWEST_DEFAULTS)


def scope(accuracy: pd.DataFrame) -> str:
    most = accuracy.loc[accuracy["forecasts"].idxmax()]
    return (
        f"{formats.count(most['forecasts'], 'forecast')} for {formats.years(most['horizon'])} "
        f"on {formats.count(most['issuers'], 'issuer')}, from {most['first_date']} to "
        f"{most['last_date']}. {most['defaults']:,} of them, on "
        f"{formats.count(most['defaulted_issuers'], 'issuer')}, ended in a default."
    )


def verdict(accuracy: pd.DataFrame, on_empirical: str = "") -> str:
    """Two sentences: how well the PDs rank, and how far their level is off."""
    if not has_enough(accuracy):
        count = formats.count(int(accuracy["defaulted_issuers"].max()), "issuer")
        return (
            f"Too few defaults to judge the models: {count} defaulted within "
            f"{formats.years(accuracy['horizon'].iloc[0])} of a forecast, and it takes "
            f"{FEWEST_DEFAULTS}."
        )
    if accuracy["accuracy_ratio"].isna().all():
        return "The models cannot be judged: every forecast ended in a default. Add the survivors."
    rows = accuracy[~accuracy["model"].isin(partial_models(accuracy))].set_index("model")
    naive = rows.iloc[rows["forecasts"].argmax()][list(_NAIVE)].astype(float)
    ranking = (
        f"{_names(rows)} ranked defaults with an accuracy ratio of "
        f"{level.span(rows['accuracy_ratio'], 2)}, where 1 is perfect and "
        f"{_NAIVE[naive.idxmax()]} alone has {formats.number(naive.max())}."
    )
    times, models = rows["expected_defaults"] / rows["defaults"], rows[rows.index.isin(MODELS)]
    who = "Those models" if len(models) > 1 else _names(rows if models.empty else models)
    said = f"{who} expected {level.span(times[models.index] if len(models) else times)} times "
    said += "the defaults that happened"
    if len(models) and (models["log_loss"] >= models["constant_log_loss"]).all():
        said += ", and came no closer than one rate for all"
    if len(models) and EMPIRICAL in times:
        said += f"; {on_empirical or f'the empirical PD, {level.span(times[[EMPIRICAL]])} times'}"
    return " ".join(map(formats.capitalised, (ranking, f"{said}.")))


def study_verdict(horizon: float) -> str:
    later = level.our_level(horizon)
    on_empirical = (
        f"the empirical PD, fitted only on earlier outcomes, {level.times(later)} times"
        if len(later)
        else f"our years are too few to test the empirical PD's level at {formats.years(horizon)}"
    )
    if later["date"].nunique() == 1:
        on_empirical += ", on the one date that can be tested"
    return verdict(our_study().at(horizon).accuracy, on_empirical)


def silences(accuracy: pd.DataFrame) -> list[str]:
    """A model that has no fit when it matters looks better than it is."""
    said = [
        f"{formats.model_label(row.model)} had no fit for {formats.count(row.no_fit, 'forecast')}, "
        f"{row.no_fit_defaults:,} of which ended in a default."
        for row in accuracy.itertuples()
        if row.no_fit
    ]
    if said and len(accuracy) > 1:
        said.append(
            "Each row covers only the forecasts that had a fit, so compare such a model by its "
            "gap, which is measured on the forecasts that both models made."
        )
    return said


def outcomes_note(forecasts: Forecasts) -> str:
    defaults = forecasts.table["default_date"]
    known = defaults[defaults <= pd.Timestamp(forecasts.end)]
    last = f", and the last default is on {known.max().date()}" if len(known) else ""
    return (
        f"Outcomes are taken as known to {forecasts.end}{last}. If the list of defaults stops "
        f"earlier, set the as-of date to its end. {EXITS}"
    )


def omissions(left_out: Counter[Kind]) -> str:
    reasons = (f"{_REASONS.get(k, k.title.lower())} ({n:,})" for k, n in left_out.most_common())
    listed = formats.listing(reasons, 9)
    return f"Forecasts that could not be made, by reason: {listed}." if left_out else ""


def _names(rows: pd.DataFrame) -> str:
    labels = ("the empirical PD" if m == EMPIRICAL else formats.model_label(m) for m in rows.index)
    return formats.listing(labels, len(rows))
