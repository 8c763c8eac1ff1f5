"""What a backtest found, as tables of aggregates. Our own study ships in the same form."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd

from analysis.evidence.default_rates import HORIZONS, empirical_pd
from analysis.evidence.estimate import LEVEL, Array, Estimate
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table
from engine import MODELS

from .forecasts import SCORE
from .statistics import Outcomes, places, power_curve

SIZE_UNKNOWN = "Size not known"
_LEAST_HEARD = 0.95
_SHARES = np.array([0, 1, 2, 3, 4, 5, 7.5, 10, 12.5, 15, 20, 25, 30, 40, 50, 60, 80, 100]) / 100
_PD_EDGES = (0, 0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.4, 1)
_SIZES = {
    100: "Under USD 100m",
    500: "USD 100m to 500m",
    2000: "USD 500m to 2bn",
    np.inf: "Over USD 2bn",
}


@dataclass(frozen=True, eq=False)
class Results:
    """Each table has the columns `model` and, but for `paths`, `horizon`."""

    accuracy: pd.DataFrame
    power: pd.DataFrame
    buckets: pd.DataFrame
    splits: pd.DataFrame
    paths: pd.DataFrame

    @classmethod
    def of(cls, forecasts: pd.DataFrame, before_default: pd.DataFrame) -> Self:
        fitted = forecasts.dropna(subset="pd")
        power, splits = _by_model(fitted, _power), _by_model(fitted, _splits)
        paths = _paths(before_default, fitted)
        return cls(accuracy(forecasts), power, buckets(fitted), splits, paths)

    @property
    def partial(self) -> list[str]:
        return partial_models(self.accuracy)

    def comparable(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[~table["model"].isin(self.partial)]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def at(self, horizon: float) -> Self:
        tables = self.tables()
        for name, table in tables.items():
            if "horizon" in table:
                tables[name] = table[table["horizon"] == horizon]
        return type(self)(**tables)


def partial_models(accuracy: pd.DataFrame) -> list[str]:
    """Models with no fit before many defaults. Beside the others, they would look too good."""
    heard = accuracy.set_index("model")["defaults"]
    return heard.index[heard < _LEAST_HEARD * heard.max()].tolist()


def our_study() -> Results:
    return Results(*(study_table(each.name) for each in fields(Results)))


def with_empirical(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The rows of the score become rows of the empirical PD, by the coefficients that we ship."""
    scores = forecasts[(forecasts["model"] == SCORE) & forecasts["horizon"].isin(HORIZONS)]
    mapped = []
    for (point, horizon), rows in scores.groupby(["default_point", "horizon"]):
        found = empirical_pd(shipped()[point].default_rates, rows["pd"]).value
        at_horizon = found[:, HORIZONS.index(horizon)]
        mapped.append(rows.assign(model=EMPIRICAL, score=rows["pd"], pd=at_horizon))
    table = pd.concat([forecasts[forecasts["model"] != SCORE], *mapped], ignore_index=True)
    return table.assign(risk=places(table["pd"], table["score"])) if mapped else table


def risk_of(rows: pd.DataFrame) -> Array:
    """What one model's forecasts rank by: the PD, unless they have a `risk` that parts its ties."""
    return (rows["risk"].fillna(rows["pd"]) if "risk" in rows else rows["pd"]).to_numpy(float)


def buckets(forecasts: pd.DataFrame) -> pd.DataFrame:
    return _by_model(forecasts.dropna(subset="pd"), _buckets)


def accuracy(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row a model and horizon. Scripts rely on its columns: only add to the end."""
    rows = []
    for horizon, at_horizon in forecasts.groupby("horizon"):
        gaps = _gaps(at_horizon)
        for model, own in at_horizon.groupby("model", sort=False):
            found = {"model": model, "horizon": horizon, **_accuracy(own), **gaps[model]}
            rows.append(found | {"size_accuracy_ratio": _by_size_alone(own)})
    order = {model: place for place, model in enumerate(forecasts["model"].unique())}
    return pd.DataFrame(sorted(rows, key=lambda row: order[row["model"]]))


def _accuracy(forecasts: pd.DataFrame) -> dict[str, Any]:
    fitted = forecasts.dropna(subset="pd")
    outcomes, probability = Outcomes.of(fitted), fitted["pd"].to_numpy()
    plain, defaults = Outcomes.of(fitted, resample=False), fitted[fitted["defaulted"]]
    constant = np.full(len(fitted), len(defaults) / max(len(fitted), 1))
    leverage = (fitted["debt"] / fitted["market_cap"]).to_numpy()
    return {
        "forecasts": len(fitted),
        "defaults": len(defaults),
        "no_fit": len(forecasts) - len(fitted),
        **Estimate.of(outcomes.total(probability)).columns("expected_defaults"),
        **Estimate.of(outcomes.accuracy_ratio(risk_of(fitted))).columns("accuracy_ratio"),
        **Estimate.of(outcomes.log_loss(probability)).columns("log_loss"),
        **Estimate.of(outcomes.brier(probability)).columns("brier"),
        "issuers": fitted["issuer"].nunique(),
        "defaulted_issuers": defaults["issuer"].nunique(),
        "no_fit_defaults": int(forecasts["defaulted"].sum()) - len(defaults),
        "first_date": str(forecasts["date"].min().date()),
        "last_date": str(forecasts["date"].max().date()),
        "constant_log_loss": plain.log_loss(constant)[0],
        "leverage_accuracy_ratio": plain.accuracy_ratio(leverage)[0],
    }


def _by_size_alone(forecasts: pd.DataFrame) -> float:
    """Small firms default most, so size is a rival. It is judged only if every size is known."""
    fitted = forecasts.dropna(subset="pd")
    if fitted["size"].isna().any():
        return np.nan
    return Outcomes.of(fitted, resample=False).accuracy_ratio(-fitted["size"].to_numpy(float))[0]


def _gaps(forecasts: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """How far each is behind the best model, on the forecasts that both of them made."""
    ranked, keys = forecasts.assign(risk=risk_of(forecasts)), ["issuer", "date", "defaulted"]
    wide, risks = (ranked.pivot(index=keys, columns="model", values=v) for v in ("pd", "risk"))
    models = [model for model in wide if model in MODELS]
    # A model that is silent before many defaults has had an easier test, and cannot win it.
    heard = wide[models][wide.index.get_level_values("defaulted")].notna().sum()
    rivals = [model for model in models if heard[model] >= _LEAST_HEARD * heard.max()]

    def gap(measure: str, model: str, other: str, resample: bool) -> Array:
        both = (wide if measure == "log_loss" else risks)[wide[model].notna() & wide[other].notna()]
        outcomes = Outcomes.of(both.index.to_frame(), resample)
        ours, theirs = (getattr(outcomes, measure)(both[m].to_numpy()) for m in (model, other))
        return ours - theirs if measure == "log_loss" else theirs - ours

    gaps: dict[str, dict[str, Any]] = {model: {} for model in wide}
    for measure in ("accuracy_ratio", "log_loss") if rivals else ():
        worst = {m: max(gap(measure, m, other, False)[0] for other in rivals) for m in rivals}
        best = min(rivals, key=worst.__getitem__)
        for model, columns in gaps.items():
            columns[f"{measure}_best"] = best
            columns |= Estimate.of(gap(measure, model, best, True)).columns(f"{measure}_gap")
    return gaps


def _by_model(fitted: pd.DataFrame, rows_of: Any) -> pd.DataFrame:
    groups = fitted.groupby(["model", "horizon"], sort=False)
    rows = [{"model": m, "horizon": h, **row} for (m, h), own in groups for row in rows_of(own)]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=["model", "horizon"])


def _power(own: pd.DataFrame) -> Iterator[dict[str, Any]]:
    if own["defaulted"].any():
        caught = power_curve(risk_of(own), own["defaulted"].to_numpy(), _SHARES)
        yield from ({"share": x, "caught": y} for x, y in zip(_SHARES, caught, strict=True))


def _buckets(own: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for bucket, rows in own.groupby(np.searchsorted(_PD_EDGES[1:-1], own["pd"], side="right")):
        outcomes = Outcomes.of(rows)
        observed = Estimate.of(outcomes.mean(outcomes.defaulted))
        if not observed.value:
            # Resampling cannot show a default where there was none, but chance could hide one.
            observed = observed._replace(
                high=1 - ((1 - LEVEL) / 2) ** (1 / rows["issuer"].nunique())
            )
        yield {
            "pd_from": _PD_EDGES[bucket],
            "pd_to": _PD_EDGES[bucket + 1],
            "forecasts": len(rows),
            "defaults": int(rows["defaulted"].sum()),
            "predicted": rows["pd"].mean(),
            **observed.columns("observed"),
        }


def _splits(own: pd.DataFrame) -> Iterator[dict[str, Any]]:
    sizes = pd.cut(own["size"], [0, *_SIZES], labels=list(_SIZES.values()))
    groupings = {
        "year": own["date"].dt.year,
        "size": sizes.cat.add_categories(SIZE_UNKNOWN).fillna(SIZE_UNKNOWN),
    }
    for by, groups in groupings.items():
        for group, rows in own.groupby(groups, observed=True):
            ratio = Outcomes.of(rows, resample=False).accuracy_ratio(risk_of(rows))[0]
            yield {
                "by": by,
                "group": str(group),
                "forecasts": len(rows),
                "defaults": int(rows["defaulted"].sum()),
                "defaulted_issuers": rows["issuer"][rows["defaulted"]].nunique(),
                "expected_defaults": rows["pd"].sum(),
                "accuracy_ratio": ratio,
            }


def _paths(before_default: pd.DataFrame, fitted: pd.DataFrame) -> pd.DataFrame:
    """Quartiles of the PD before default, beside the median of the issuers that never defaulted."""
    never = fitted[fitted["default_date"].isna() & (fitted["horizon"] == fitted["horizon"].min())]
    pds = before_default.dropna(subset="pd").groupby(["model", "months"], sort=False)["pd"]
    quartiles = {"low": pds.quantile(0.25), "median": pds.median(), "high": pds.quantile(0.75)}
    paths = pd.DataFrame({"issuers": pds.size(), **quartiles}).reset_index()
    return paths.assign(survivors=paths["model"].map(never.groupby("model")["pd"].median()))
