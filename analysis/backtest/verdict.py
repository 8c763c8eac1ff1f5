"""What a backtest found, in sentences. Each takes the accuracy table at one horizon."""

from collections import Counter

import pandas as pd

from analysis.wording import formats
from data.notices import Kind
from engine import MODELS

from .forecasts import Forecasts

FEWEST_DEFAULTS = 10  # issuers; with fewer, one of them can decide which model wins
_REASONS = {
    Kind.ENDED: "prices had stopped",
    Kind.TOO_SHORT: "under a year of prices",
    Kind.OLD_DEBT: "debt figure too old",
}
EXITS = (
    "An issuer that leaves in another way, such as a takeover or a delisting, counts as a "
    "survivor. Any default that the book does not know of makes the PDs look too high."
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


def verdict(accuracy: pd.DataFrame) -> str:
    if not has_enough(accuracy):
        count = formats.count(int(accuracy["defaulted_issuers"].max()), "issuer")
        return (
            f"Too few defaults to judge the models: {count} defaulted within "
            f"{formats.years(accuracy['horizon'].iloc[0])} of a forecast, and it takes "
            f"{FEWEST_DEFAULTS}."
        )
    models = accuracy[accuracy["model"].isin(MODELS)].dropna(subset="log_loss_gap")
    if models["accuracy_ratio"].isna().all():
        return "The models cannot be judged: every forecast ended in a default. Add the survivors."
    best, rest = _best(models, "log_loss")
    ranker, ranked = _best(models, "accuracy_ratio")
    name, times = formats.model_label(best["model"]), best["expected_defaults"] / best["defaults"]
    multiple = formats.number(times, 1 if times > 0.3 else 2)
    level = f"expected {multiple} times the defaults that happened"
    if best["log_loss"] >= best["constant_log_loss"]:
        level += ", and did no better than one constant rate for all"
    ratio = f"an accuracy ratio of {formats.number(ranker['accuracy_ratio'])}, where 1 is perfect"
    if rest.empty:
        return f"{name} {level}. It ranked issuers with {ratio}."
    return (
        f"{name} did best: its PDs came closest to what happened. {_lead(rest, 'log_loss')} "
        f"{name} {level}. {formats.model_label(ranker['model'])} ranked issuers best, with "
        f"{ratio}. {_lead(ranked, 'accuracy_ratio')}"
    )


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


def _best(models: pd.DataFrame, measure: str) -> tuple[pd.Series, pd.DataFrame]:
    is_best = models["model"] == models[f"{measure}_best"]
    return models[is_best].iloc[0], models[~is_best]


def _lead(rest: pd.DataFrame, measure: str) -> str:
    def names(rows: pd.Series) -> str:
        return formats.listing(map(formats.model_label, rest["model"][rows]))

    is_behind, is_ahead = rest[f"{measure}_gap_low"] > 0, rest[f"{measure}_gap_high"] < 0
    clear, near, ahead = names(is_behind), names(~is_behind & ~is_ahead), names(is_ahead)
    parts = [
        f"Its lead over {clear} is more than noise." * bool(clear),
        f"The gap to {near} could be chance." * bool(near),
        f"{ahead} did better, but only where it had a fit." * bool(ahead),
    ]
    return " ".join(filter(None, parts))
