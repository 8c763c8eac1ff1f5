"""How the three figures did on issuers that they were not fitted on, as tables to read."""

from typing import NamedTuple

import pandas as pd

from analysis.evidence.default_rates import cross_validated, fit_default_rates
from analysis.wording import formats
from data.reference.evidence import DefaultRates
from data.reference.evidence.tables import study_table

from .forecasts import Forecasts
from .results import accuracy, with_empirical

_MEASURES = {
    "expected_over_observed": ("Empirical PD", "Expected over observed defaults", "NegIG's own PD"),
    "pseudo_r2": ("Empirical PD", "Pseudo-R²", "NegIG's own PD"),
    "accuracy_ratio": ("Empirical PD", "Accuracy ratio", "NegIG's own PD"),
    "same_band": ("Implied rating", "In the agency's band", "always BBB"),
    "within_one_band": ("Implied rating", "Within one band", "always BBB"),
    "within_factor_2": ("Typical CDS", "Within a factor of 2", "one constant"),
    "banks_within_factor_2": ("Typical CDS", "The same for banks and insurers", "one constant"),
}
_VARIANTS = {
    "paper": "The paper's settings",
    "scaled": "Scaled kurtosis",
    "real-world": "Real-world measure",
    "liabilities": "Total liabilities as the debt",
    "distressed-exits": "Distressed delistings count as defaults",
}


def accuracy_table(found: pd.DataFrame) -> pd.DataFrame:
    """The accuracy at one horizon, as text, with its two naive baselines."""

    def with_interval(row: pd.Series, name: str, decimals: int) -> str:
        value, low, high = (formats.number(row[name + e], decimals) for e in ("", "_low", "_high"))
        return value if value == formats.MISSING else f"{value} ({low} to {high})"

    rows = [
        {
            "Forecast": formats.model_label(row["model"]),
            "Accuracy ratio": with_interval(row, "accuracy_ratio", 3),
            "Log loss": with_interval(row, "log_loss", 3),
            "Gap to the best": "best"
            if row["model"] == row["log_loss_best"]
            else with_interval(row, "log_loss_gap", 4),
            "Expected defaults": with_interval(row, "expected_defaults", 0),
            "Defaults": f"{row['defaults']:,}",
            "No fit": f"{row['no_fit']:,}",
        }
        for _, row in found.iterrows()
    ]
    most = found.loc[found["forecasts"].idxmax()]
    rows += [
        {
            "Forecast": "Leverage alone",
            "Accuracy ratio": formats.number(most["leverage_accuracy_ratio"], 3),
        },
        {
            "Forecast": "One rate for all",
            "Accuracy ratio": "0",
            "Log loss": formats.number(most["constant_log_loss"], 3),
        },
    ]
    return pd.DataFrame(rows).fillna(formats.MISSING)


def figures_table() -> pd.DataFrame:
    checks, rows = study_table("validation"), []
    shown = (checks["default_point"] == "total") | checks["measure"].str.startswith("banks")
    for check in checks[shown].itertuples():
        figure, measure, baseline = _MEASURES[check.measure]
        values = (check.value, check.baseline, check.size_alone)
        is_share = check.figure != "empirical_pd"
        result, naive, size = (
            formats.share(x, 0) if is_share else formats.number(x) for x in values
        )
        sample = f"{check.observations:,} on {check.issuers:,} firms"
        rows.append((figure, measure, result, f"{naive}, {baseline}", size, sample))
    return pd.DataFrame(
        rows, columns=["Figure", "Test", "Result", "Baseline", "Size alone", "Sample"]
    )


def variants_table() -> pd.DataFrame:
    found = study_table("variants")
    return pd.DataFrame(
        {
            f"{formats.model_label(found['model'].iloc[0])} at one year, with": found[
                "variant"
            ].map(_VARIANTS),
            "Forecasts": found["forecasts"].map("{:,}".format),
            "Defaults": found["defaults"].map("{:,}".format),
            "Expected over observed": (found["expected_defaults"] / found["defaults"]).map(
                "{:.1f}".format
            ),
            "Accuracy ratio": found["accuracy_ratio"].map("{:.3f}".format),
            "Log loss": found["log_loss"].map("{:.3f}".format),
        }
    )


class OwnFit(NamedTuple):
    rates: DefaultRates
    comparison: str


def own_fit(forecasts: Forecasts) -> OwnFit:
    """From one-year forecasts. It is set against ours on issuers that it has not seen."""
    scores = forecasts.one_year_scores
    rates = fit_default_rates(scores, forecasts.end)
    unseen = scores.assign(pd=cross_validated(scores, forecasts.end)[:, 0])
    own, ours = (accuracy(each).iloc[0] for each in (unseen, with_empirical(scores)))
    return OwnFit(
        rates,
        f"On issuers that it was not fitted on, the book's own fit has a log loss of "
        f"{own['log_loss']:.4f}, against {ours['log_loss']:.4f} for ours and "
        f"{own['constant_log_loss']:.4f} for one rate for all. Lower is better. It expects "
        f"{own['expected_defaults']:,.0f} defaults and ours {ours['expected_defaults']:,.0f}, "
        f"where there were {own['defaults']:,}. "
        f"It reaches {formats.years(len(rates.years))} ahead.",
    )
