"""What a backtest found, and how the three figures did in our study, as tables to read."""

from typing import NamedTuple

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


class _Test(NamedTuple):
    """One row of `figures_table`, as text."""

    figure: str
    test: str
    result: str
    baseline: str
    size_alone: str
    sample: str


def accuracy_table(found: pd.DataFrame) -> pd.DataFrame:
    """The accuracy at one horizon, as text, with its naive baselines."""
    rows = [_model_row(row) for _, row in found.iterrows()]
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


def _model_row(row: pd.Series) -> dict[str, str]:
    is_reference = row["model"] == row["log_loss_best"]
    return {
        "Forecast": formats.model_label(row["model"]),
        "Accuracy ratio": _with_interval(row, "accuracy_ratio", 3),
        "Log loss": _with_interval(row, "log_loss", 3),
        "Gap in log loss": "reference" if is_reference else _with_interval(row, "log_loss_gap", 4),
        "Expected defaults": _with_interval(row, "expected_defaults", 0),
        "Defaults": f"{row['defaults']:,}",
        "No fit": f"{row['no_fit']:,}",
    }


def _with_interval(row: pd.Series, column: str, decimals: int) -> str:
    value = formats.number(row[column], decimals)
    if value == formats.MISSING:
        return value
    low = formats.number(row[f"{column}_low"], decimals)
    high = formats.number(row[f"{column}_high"], decimals)
    return f"{value} ({low} to {high})"


def figures_table(horizon: float = 1.0) -> pd.DataFrame:
    """How the empirical PD, the implied rating and the typical CDS did, beside their baselines."""
    return pd.DataFrame(
        [*_tests_of_the_pd(horizon), *_tests_of_rating_and_cds()],
        columns=["Figure", "Test", "Result", "Baseline", "Size alone", "Sample"],
    )


def _tests_of_the_pd(horizon: float) -> list[_Test]:
    figure = f"Empirical PD, {formats.years(horizon)}"
    tests = [_ranking_test(figure, "Accuracy ratio", our_study().at(horizon).accuracy)]
    if horizon == 1:
        tests.append(_ranking_test(figure, "The same in China", study_table("china")))
    later = level.our_level(horizon)
    if len(later):
        tests.append(_level_test(figure, later))
    return tests


def _ranking_test(figure: str, test: str, accuracy: pd.DataFrame) -> _Test:
    found = accuracy.set_index("model").loc[EMPIRICAL]
    return _Test(
        figure,
        test,
        result=formats.number(found["accuracy_ratio"]),
        baseline=f"{formats.number(found['leverage_accuracy_ratio'])}, leverage alone",
        size_alone=formats.number(found["size_accuracy_ratio"]),
        sample=f"{found['forecasts']:,} on {found['issuers']:,} firms",
    )


def _level_test(figure: str, later: pd.DataFrame) -> _Test:
    # The first fit was tested on every forecast that any fit was.
    first_fit = later[later["fitted_on"] == later["fitted_on"].min()]
    dates = formats.count(first_fit["date"].nunique(), "date")
    return _Test(
        figure,
        "Expected over observed, on later dates",
        result=level.times(later),
        baseline=f"{level.times(later, 'by_past_rate')}, one past rate",
        size_alone=formats.MISSING,
        sample=f"{first_fit['forecasts'].sum():,} on {dates}",
    )


def _tests_of_rating_and_cds() -> list[_Test]:
    checks, tests = study_table("validation"), []
    # Banks were tested only with total liabilities as the debt.
    is_shown = (checks["default_point"] == "total") | checks["measure"].str.startswith("banks")
    for check in checks[is_shown].itertuples():
        figure, test, baseline = _MEASURES[check.measure]
        tests.append(
            _Test(
                figure,
                test,
                result=formats.share(check.value, 0),
                baseline=f"{formats.share(check.baseline, 0)}, {baseline}",
                size_alone=formats.share(check.size_alone, 0),
                sample=f"{check.observations:,} on {check.issuers:,} firms",
            )
        )
    return tests


def variants_table() -> pd.DataFrame:
    """How one model did at one year under other settings."""
    found = study_table("variants")
    model = formats.model_label(found["model"].iloc[0])
    times = found["expected_defaults"] / found["defaults"]
    return pd.DataFrame(
        {
            f"{model} at one year, with": found["variant"].map(_VARIANTS),
            "Forecasts": found["forecasts"].map("{:,}".format),
            "Defaults": found["defaults"].map("{:,}".format),
            "Expected over observed": times.map("{:.1f}".format),
            "Accuracy ratio": found["accuracy_ratio"].map("{:.3f}".format),
            "Log loss": found["log_loss"].map("{:.3f}".format),
        }
    )
