"""The inputs of the manual's example."""

import re
from pathlib import Path

import pandas as pd

from tests.builders import random_walk

STEEL, RAIL = "Example Steel", "Example Rail"


def market_caps():
    days = pd.bdate_range(end="2026-10-09", periods=320)
    return pd.DataFrame({STEEL: random_walk(1, 320, 300), RAIL: random_walk(2, 320)}, days)


def debt():
    columns = {"issuer": [STEEL, RAIL], "debt": [4200.125, 1500], "rating": ["BB", "BBB"]}
    return pd.DataFrame(columns).assign(currency="USD", unit="millions")


def holdings():
    columns = {"issuer": [STEEL, RAIL, "Unlisted"], "exposure": [12.345, 80, 5]}
    return pd.DataFrame(columns).assign(currency="USD")


def write_files(folder):
    """Returns the market caps, which the example takes as a frame."""
    market_caps().rename_axis("date").to_parquet(folder / "caps.parquet")
    debt().to_csv(folder / "debt.csv", index=False)
    holdings().to_excel(folder / "holdings.xlsx", index=False)
    return market_caps()


def in_the_manual():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    return re.findall(r"```python\n(.*?)```", page, re.S)
