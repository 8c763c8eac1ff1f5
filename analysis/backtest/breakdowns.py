"""A backtest's forecasts broken down by rank, by PD, by year and size, and by time to default."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from analysis.evidence.estimate import LEVEL, Estimate

from .accuracy import Row
from .statistics import Outcomes, power_curve, risk_of

SIZE_UNKNOWN = "Size not known"
_SHARES = np.array([0, 1, 2, 3, 4, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50, 60, 80, 100]) / 100
_PD_EDGES = (0, 0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.4, 1)
# Each group of market caps, by its upper end in millions of dollars.
_SIZES = {
    100: "Under USD 100m",
    500: "USD 100m to 500m",
    2000: "USD 500m to 2bn",
    np.inf: "Over USD 2bn",
}


def power(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The share of the defaults that was `caught` in each riskiest `share` of the forecasts."""
    return _by_model(forecasts, _power_rows)


def buckets(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The `predicted` and `observed` default rates in each range of PDs."""
    return _by_model(forecasts, _bucket_rows)


def splits(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The defaults, and how they were foretold, in each year and in each group of sizes."""
    return _by_model(forecasts, _split_rows)


def paths(before_default: pd.DataFrame, forecasts: pd.DataFrame) -> pd.DataFrame:
    """Quartiles of the PD before default, beside the median of the issuers that never defaulted."""
    fitted = forecasts.dropna(subset="pd")
    at_first_horizon = fitted[fitted["horizon"] == fitted["horizon"].min()]
    survivors = at_first_horizon[at_first_horizon["default_date"].isna()]
    survivors_median = survivors.groupby("model")["pd"].median()

    pds = before_default.dropna(subset="pd").groupby(["model", "months"], sort=False)["pd"]
    quartiles = {"low": pds.quantile(0.25), "median": pds.median(), "high": pds.quantile(0.75)}
    table = pd.DataFrame({"issuers": pds.size(), **quartiles}).reset_index()
    return table.assign(survivors=table["model"].map(survivors_median))


def _by_model(
    forecasts: pd.DataFrame, rows_of: Callable[[pd.DataFrame], Iterator[Row]]
) -> pd.DataFrame:
    """The rows that `rows_of` makes of each model's PDs at each horizon, in one table."""
    fitted, rows = forecasts.dropna(subset="pd"), []
    for (model, horizon), own in fitted.groupby(["model", "horizon"], sort=False):
        rows += [{"model": model, "horizon": horizon, **row} for row in rows_of(own)]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["model", "horizon"])


def _power_rows(forecasts: pd.DataFrame) -> Iterator[Row]:
    if not forecasts["defaulted"].any():
        return
    curve = power_curve(risk_of(forecasts), forecasts["defaulted"].to_numpy(), _SHARES)
    for share, caught in zip(_SHARES, curve, strict=True):
        yield {"share": share, "caught": caught}


def _bucket_rows(forecasts: pd.DataFrame) -> Iterator[Row]:
    bucket_of_each = np.searchsorted(_PD_EDGES[1:-1], forecasts["pd"], side="right")
    for bucket, rows in forecasts.groupby(bucket_of_each):
        yield {
            "pd_from": _PD_EDGES[bucket],
            "pd_to": _PD_EDGES[bucket + 1],
            "forecasts": len(rows),
            "defaults": int(rows["defaulted"].sum()),
            "predicted": rows["pd"].mean(),
            **_default_rate(rows).columns("observed"),
        }


def _default_rate(forecasts: pd.DataFrame) -> Estimate:
    outcomes = Outcomes.of(forecasts)
    rate = Estimate.of(outcomes.mean(outcomes.defaulted))
    if rate.value:
        return rate
    # Resampling cannot show a default where there was none. So the top of the range is the rate
    # at which it becomes unlikely that all these issuers survive.
    unlikely = (1 - LEVEL) / 2
    return rate._replace(high=1 - unlikely ** (1 / forecasts["issuer"].nunique()))


def _split_rows(forecasts: pd.DataFrame) -> Iterator[Row]:
    sizes = pd.cut(forecasts["size"], [0, *_SIZES], labels=list(_SIZES.values()))
    groupings = {
        "year": forecasts["date"].dt.year,
        "size": sizes.cat.add_categories(SIZE_UNKNOWN).fillna(SIZE_UNKNOWN),
    }
    for by, groups in groupings.items():
        for group, rows in forecasts.groupby(groups, observed=True):
            outcomes = Outcomes.of(rows, resample=False)
            yield {
                "by": by,
                "group": str(group),
                "forecasts": len(rows),
                "defaults": int(rows["defaulted"].sum()),
                "defaulted_issuers": rows["issuer"][rows["defaulted"]].nunique(),
                "expected_defaults": rows["pd"].sum(),
                "accuracy_ratio": outcomes.accuracy_ratio(risk_of(rows))[0],
            }
