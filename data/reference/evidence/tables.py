"""The aggregate results of our study."""

from functools import cache

import pandas as pd

from . import FOLDER


@cache
def study_table(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv", dtype={"group": str})
