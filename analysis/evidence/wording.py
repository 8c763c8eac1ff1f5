"""The figures from evidence in words, with no more digits than the data support."""

import math
from functools import cache

from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table
from data.settings import Settings

from .default_rates import HORIZONS
from .estimate import Estimate
from .figures import Figures

_WIDEST_SPREAD = 0.5  # past this the line is far beyond any quote that it was fitted on
_OLDER_FIT = (
    " It has no floor or ceiling, and its range leaves out how years differ, until you fit it "
    "again on Backtest."
)
PD_MEANING = (
    "An estimate from the defaults of issuers with like scores, with a 90% range. The score is "
    "always NegIG's one-year risk-neutral PD by the paper's method, whatever the method settings."
)
RATING_MEANING = (
    "The rating band that issuers of this score and size have had. Size does most of the work. "
    "It is not an agency's opinion."
)
CDS_MEANING = (
    "The range that held nine in ten five-year CDS spreads of issuers of this score and size. "
    "It is not a quote."
)
SPREAD_MEANING = (
    "The yield over the risk-free rate that the model gives the debt. It is no market spread: "
    "for sound issuers it is far below real CDS spreads."
)


def rate(probability: float, resolution: float = 0.0) -> str:
    if math.isnan(probability):
        return formats.MISSING
    if probability < resolution:
        return f"<{100 * resolution:g}%"
    if probability > 0.9:
        return ">90%"
    percent = 100 * probability
    if percent < 0.01:
        return f"{percent:.1g}%"
    return f"{percent:.{2 if percent < 0.995 else 1 if percent < 9.95 else 0}f}%"


def pd_text(figures: Figures, horizon: float) -> str:
    return rate(figures.pd_at(horizon).value, figures.resolution)


def interval_text(figures: Figures, horizon: float) -> str:
    _, low, high = figures.pd_at(horizon)
    if math.isnan(high):
        return ""
    if high < figures.resolution:
        return "too rare to measure"
    if low > 0.9:
        return "almost certain"
    top = rate(high, figures.resolution)
    return f"up to {top}" if low < figures.resolution else f"{rate(low, 0)} to {top}"


def spread_text(spread: float) -> str:
    if spread > _WIDEST_SPREAD:
        return f">{_two_digits(_WIDEST_SPREAD)} bp"
    return formats.MISSING if math.isnan(spread) else f"{_two_digits(spread)} bp"


def cds_text(cds: Estimate) -> str:
    if math.isnan(cds.value):
        return formats.MISSING
    if cds.high > _WIDEST_SPREAD:
        return f"{_two_digits(min(cds.low, _WIDEST_SPREAD))} bp or more"
    return f"{_two_digits(cds.low)} to {spread_text(cds.high)}"


def _two_digits(spread: float) -> str:
    return f"{float(f'{1e4 * spread:.2g}'):,.0f}"


def horizon_for(horizon: float) -> float:
    """The nearest horizon that the evidence has."""
    return min(HORIZONS, key=lambda each: abs(each - horizon))


def meaning(figures: Figures, horizon: float = 1.0) -> str:
    """The sentence that follows the models' PDs; "" if there is no figure."""
    if (text := pd_text(figures, horizon)) == formats.MISSING:
        return ""
    share = text.replace("<", "under ").replace(">", "over ")
    ways = ", ".join(figures.pd_outside)
    return (
        f"From past defaults, we estimate its chance of default within {formats.years(horizon)} "
        f"at {share}"
        f"{f', but it lies outside that evidence ({ways})' * bool(ways)}."
    )


def source(settings: Settings) -> str:
    if own := settings.own_fit:
        return (
            f"The book's own fit, on {formats.count(own.issuers, 'issuer')} with "
            f"{formats.count(own.defaults, 'default')}, from forecasts of {own.first} to {own.last}"
        )
    ours = shipped()["total"].default_rates
    return (
        f"Jumpcredit's study of {ours.issuers:,} US listed firms with {ours.defaults:,} defaults, "
        f"from forecasts of {ours.first.year} to {ours.last.year}"
    )


def caveat(settings: Settings, horizon: float = 1.0) -> str:
    """Said once wherever the figures are shown."""
    if own := settings.own_fit:
        return (
            f"Empirical PD: {source(settings)}.{'' if own.limits else _OLDER_FIT} The implied "
            "rating and typical CDS come from US listed firms."
        )
    return study_caveat(horizon_for(horizon))


@cache
def study_caveat(horizon: float = 1.0) -> str:
    splits = study_table("splits").query("horizon == @horizon and by == 'size'")
    large = splits[splits["model"] == EMPIRICAL].iloc[-1]
    return (
        "The empirical PD comes from US listed firms in years without a recession, and their "
        "defaults are undercounted. It overstated the risk of large firms: "
        f"{formats.lowered(large['group'])} it expected "
        f"{large['expected_defaults']:.0f} defaults within {formats.years(horizon)}, and there "
        f"were {large['defaults']}."
    )


def real_world_finding() -> str:
    found = study_table("variants").set_index("variant")
    times = found["expected_defaults"] / found["defaults"]
    return (
        "In our backtest the real-world measure had a worse level than the risk-neutral one, "
        "because it projects the past return forward. "
        f"It expected {times['real-world']:.1f} times the "
        f"defaults that happened, against {times['paper']:.1f}."
    )


KURTOSIS_FINDING = (
    "Against real defaults, the paper's kurtosis had the better level, and scaled kurtosis ranked "
    "slightly better."
)
KURTOSIS_LINE = (
    "Most of the jump models' uplift over Merton comes from the paper's kurtosis setting. "
    + KURTOSIS_FINDING
)
