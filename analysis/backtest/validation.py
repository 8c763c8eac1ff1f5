"""What a backtest found, and how the three figures did in our study, as tables to read."""

import pandas as pd

from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence.tables import study_table

from . import level
from .results import our_study

_MEASURES = {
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
    """The accuracy at one horizon, as text, with its naive baselines."""

    def with_interval(row: pd.Series, name: str, decimals: int) -> str:
        value, low, high = (formats.number(row[name + e], decimals) for e in ("", "_low", "_high"))
        return value if value == formats.MISSING else f"{value} ({low} to {high})"

    rows = [
        {
            "Forecast": formats.model_label(row["model"]),
            "Accuracy ratio": with_interval(row, "accuracy_ratio", 3),
            "Log loss": with_interval(row, "log_loss", 3),
            "Gap in log loss": "reference"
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
            "Forecast": "Size alone",
            "Accuracy ratio": formats.number(most["size_accuracy_ratio"], 3),
        },
        {
            "Forecast": "One rate for all",
            "Accuracy ratio": "0",
            "Log loss": formats.number(most["constant_log_loss"], 3),
        },
    ]
    return pd.DataFrame(rows).fillna(formats.MISSING)


def figures_table(horizon: float = 1.0) -> pd.DataFrame:
    checks, rows = study_table("validation"), _empirical_rows(horizon)
    shown = (checks["default_point"] == "total") | checks["measure"].str.startswith("banks")
    for check in checks[shown].itertuples():
        figure, measure, baseline = _MEASURES[check.measure]
        values = (check.value, check.baseline, check.size_alone)
        result, naive, size = (formats.share(x, 0) for x in values)
        sample = f"{check.observations:,} on {check.issuers:,} firms"
        rows.append((figure, measure, result, f"{naive}, {baseline}", size, sample))
    return pd.DataFrame(
        rows, columns=["Figure", "Test", "Result", "Baseline", "Size alone", "Sample"]
    )


def _empirical_rows(horizon: float) -> list[tuple[str, ...]]:
    name, later = f"Empirical PD, {formats.years(horizon)}", level.our_level(horizon)
    found = our_study().at(horizon).accuracy.set_index("model").loc[EMPIRICAL]
    china = study_table("china").set_index("model").loc[EMPIRICAL]
    rankings = {"Accuracy ratio": found} | ({"The same in China": china} if horizon == 1 else {})
    rows: list[tuple[str, ...]] = [
        (
            name,
            test,
            formats.number(row["accuracy_ratio"]),
            f"{formats.number(row['leverage_accuracy_ratio'])}, leverage alone",
            formats.number(row["size_accuracy_ratio"]),
            f"{row['forecasts']:,} on {row['issuers']:,} firms",
        )
        for test, row in rankings.items()
    ]
    if len(later):
        first = later[later["fitted_on"] == later["fitted_on"].min()]
        sample = f"{first['forecasts'].sum():,} on {formats.count(first['date'].nunique(), 'date')}"
        naive = f"{level.times(later, 'by_past_rate')}, one past rate"
        test = "Expected over observed, on later dates"
        rows.append((name, test, level.times(later), naive, formats.MISSING, sample))
    return rows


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
