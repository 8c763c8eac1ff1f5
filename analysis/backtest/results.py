"""What a backtest found, as tables of aggregates. Our own study ships in the same form."""

from dataclasses import dataclass, fields
from typing import Self

import pandas as pd

from analysis.evidence.default_rates import HORIZONS, empirical_pd
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table

from . import breakdowns
from .accuracy import accuracy, partial_models
from .forecasts import SCORE
from .statistics import places


@dataclass(frozen=True, eq=False)
class Results:
    """The tables of a backtest. Each has the column `model`, and all but `paths` have `horizon`."""

    accuracy: pd.DataFrame
    power: pd.DataFrame
    buckets: pd.DataFrame
    splits: pd.DataFrame
    paths: pd.DataFrame

    @classmethod
    def of(cls, forecasts: pd.DataFrame, before_default: pd.DataFrame) -> Self:
        return cls(
            accuracy=accuracy(forecasts),
            power=breakdowns.power(forecasts),
            buckets=breakdowns.buckets(forecasts),
            splits=breakdowns.splits(forecasts),
            paths=breakdowns.paths(before_default, forecasts),
        )

    @property
    def partial(self) -> list[str]:
        """The models that had no fit before many of the defaults."""
        return partial_models(self.accuracy)

    def comparable(self, table: pd.DataFrame) -> pd.DataFrame:
        """One of the tables, without the `partial` models."""
        return table[~table["model"].isin(self.partial)]

    def tables(self) -> dict[str, pd.DataFrame]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def at(self, horizon: float) -> Self:
        tables = self.tables()
        for name, table in tables.items():
            if "horizon" in table:
                tables[name] = table[table["horizon"] == horizon]
        return type(self)(**tables)


def our_study() -> Results:
    return Results(*(study_table(each.name) for each in fields(Results)))


def with_empirical(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The forecasts, with the score's rows turned into empirical PDs by the curves that we ship."""
    is_score = forecasts["model"] == SCORE
    scores = forecasts[is_score & forecasts["horizon"].isin(HORIZONS)]
    empirical = []
    for (point, horizon), rows in scores.groupby(["default_point", "horizon"]):
        pds = empirical_pd(shipped()[point].default_rates, rows["pd"]).value
        at_horizon = pds[:, HORIZONS.index(horizon)]
        empirical.append(rows.assign(model=EMPIRICAL, score=rows["pd"], pd=at_horizon))
    table = pd.concat([forecasts[~is_score], *empirical], ignore_index=True)
    if not empirical:
        return table
    return table.assign(risk=places(table["pd"], table["score"]))
