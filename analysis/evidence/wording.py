"""The figures from evidence in words, with no more digits than the data support."""

import math
from functools import cache

from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence import shipped
from data.reference.evidence.tables import (
    AFTER_THE_CRASH,
    ALL_BORROWERS,
    ALL_SETS,
    BEFORE_THE_CRASH,
    INVESTMENT_GRADE,
    LARGE_BORROWERS,
    downgrade_results,
    other_years_results,
    study_table,
)
from data.settings import Settings

from .default_rates import HORIZONS
from .estimate import Estimate
from .figures import Figures

_WIDEST_SPREAD = 0.5  # past this the line is far beyond any quote that it was fitted on
_OLDER_FIT = (
    " Refit it on Backtest: it has no floor or ceiling, and its range ignores how years differ."
)
PD_MEANING = (
    "An estimate, with a 90% range, from the defaults of issuers with similar scores. The score is "
    "NegIG's one-year risk-neutral PD by the paper's method, whatever your settings."
)
RATING_MEANING = (
    "The usual rating band of US issuers with this score and size. It depends mostly on size, and "
    "is not an agency's opinion."
)
CDS_MEANING = (
    "The usual five-year spread of US issuers with this score and size. Nine in ten fell within "
    "the range. It is not a quote."
)
SPREAD_MEANING = (
    "The model's yield on the debt, less the risk-free rate. It is not a market spread: "
    "for sound issuers it is far below real CDS spreads."
)


def rate(probability: float, resolution: float = 0.0) -> str:
    """A default rate as a percentage, to two digits at most. Under `resolution`, only "<"."""
    if math.isnan(probability):
        return formats.MISSING
    if probability < resolution:
        return f"<{100 * resolution:g}%"
    if probability > 0.9:
        return ">90%"
    percent = 100 * probability
    if percent < 0.01:
        return f"{percent:.1g}%"
    if percent < 0.995:
        return f"{percent:.2f}%"
    if percent < 9.95:
        return f"{percent:.1f}%"
    return f"{percent:.0f}%"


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
    """A spread in basis points, rounded to two significant digits."""
    rounded = float(f"{1e4 * spread:.2g}")
    return f"{rounded:,.0f}"


def horizon_for(horizon: float) -> float:
    """The nearest horizon that the evidence has."""
    return min(HORIZONS, key=lambda each: abs(each - horizon))


def meaning(figures: Figures, horizon: float = 1.0) -> str:
    """The sentence that follows the models' PDs; "" if there is no figure."""
    if (text := pd_text(figures, horizon)) == formats.MISSING:
        return ""
    share = text.replace("<", "under ").replace(">", "over ")
    if figures.is_at_floor and horizon == 1:
        share += ", the floor that all the safest issuers get"
    said = (
        f"From past defaults, we estimate its chance of default within {formats.years(horizon)} "
        f"at {share}"
    )
    if figures.pd_outside:
        return f"{said}, but it lies outside that evidence ({', '.join(figures.pd_outside)})."
    return f"{said}."


def source(settings: Settings) -> str:
    """Which fit the empirical PD comes from, and on what sample."""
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
    """The sentence on the empirical PD's limits, which stands once wherever it is shown."""
    if own := settings.own_fit:
        said = f"The empirical PD is {formats.lowered(source(settings))}."
        return said if own.limits else said + _OLDER_FIT
    least, most = level_errors()
    said = (
        "The empirical PD ranked US firms well, but its level errs both ways: it expected "
        f"{least:.1f} to {most:.1f} times a year's defaults"
    )
    if horizon_for(horizon) > 1:
        return f"{said}, and is less tested further ahead."
    return f"{said}."


@cache
def level_errors() -> tuple[float, float]:
    """The least and the most of expected over observed defaults, in our one-year tests."""
    later = study_table("level").query("horizon == 1 and default_point == 'total'")
    fits = later.groupby("fitted_on")[["expected", "defaults"]].sum()
    other_years = study_table("other_years").dropna(subset="expected_defaults")
    ratios = [
        *(fits["expected"] / fits["defaults"]),
        *(other_years["expected_defaults"] / other_years["defaults"]),
    ]
    return min(ratios), max(ratios)


def recession_finding() -> str:
    """How the one-year empirical PD did on either side of the crash of 2020."""
    everyone, large = other_years_results(ALL_BORROWERS), other_years_results(LARGE_BORROWERS)
    before, after = everyone.loc[BEFORE_THE_CRASH], everyone.loc[AFTER_THE_CRASH]
    large_before = large.loc[BEFORE_THE_CRASH]
    return (
        "The empirical PD's ranking held in 2020, but its level errs both ways. Before the crash "
        f"it expected {before['expected_defaults']:.0f} defaults and {before['defaults']} came "
        f"({large_before['expected_defaults']:.0f} and {large_before['defaults']} for "
        f"{formats.lowered(LARGE_BORROWERS)}). Afterwards it expected "
        f"{after['expected_defaults']:.0f} and {after['defaults']} came."
    )


def size_finding(horizon: float) -> str:
    """How the empirical PD did on the firms with the largest market caps."""
    splits = study_table("splits").query("horizon == @horizon and by == 'size'")
    large = splits[splits["model"] == EMPIRICAL].iloc[-1]
    return (
        f"In 2022-25, for firms worth {formats.lowered(large['group'])}, the empirical PD expected "
        f"{large['expected_defaults']:.0f} defaults within {formats.years(horizon)}, and there "
        f"were {large['defaults']}."
    )


@cache
def study_caveat() -> str:
    return f"{recession_finding()} {size_finding(1.0)} Our lists miss some defaults."


@cache
def pressure_record() -> str:
    """One sentence on how rating pressure did, for wherever it is shown."""
    pooled = downgrade_results(INVESTMENT_GRADE).loc[ALL_SETS]
    caught = pooled["caught"] / pooled["downgrades"]
    caught_by_fall = pooled["caught_by_fall"] / pooled["downgrades"]
    return (
        f"In our tests, rating pressure flagged {caught:.0%} of investment-grade downgrades in the "
        f"year before, against {caught_by_fall:.0%} for the share's fall alone, but ranked issuers "
        "better; banks and insurers are untested."
    )


def real_world_finding() -> str:
    found = study_table("variants").set_index("variant")
    times = found["expected_defaults"] / found["defaults"]
    return (
        "The real-world measure projects the past return forward. In our backtest it expected "
        f"{times['real-world']:.1f} times as many defaults as happened, against "
        f"{times['paper']:.1f} for the risk-neutral one."
    )


KURTOSIS_FINDING = (
    "The paper's kurtosis came closer to real default rates, but scaled kurtosis ranked issuers "
    "slightly better."
)
KURTOSIS_LINE = (
    "Most of the jump models' uplift over Merton comes from the paper's kurtosis setting. "
    + KURTOSIS_FINDING
)
