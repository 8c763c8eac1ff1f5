"""One issuer's scores as tables."""

import pandas as pd

from analysis.wording import formats
from analysis.wording.explanations import DISTANCE_HELP
from data.issuers.issuer import Issuer
from ui import state, tables


def details(scores: pd.DataFrame, issuer: Issuer) -> None:
    equivalents = map(state.book().scale.equivalent, scores["pd"], scores["horizon"])
    table = pd.DataFrame(
        {
            "Model": scores["model"].map(formats.model_label),
            "PD": scores["pd"],
            "Assets": scores["asset_value"],
            "Debt value": scores["debt_value"],
            "Asset volatility": scores["asset_volatility"],
            "Distance (sd)": scores["distance_sd"],
            "Log distance": scores["distance_to_default"],
            "Recovery": scores["recovery"],
        }
    )
    tables.show(
        table,
        f"{issuer.name} at maturity",
        {
            "PD": formats.percent,
            "Assets": lambda value: formats.money(value, issuer),
            "Debt value": lambda value: formats.money(value, issuer),
            "Asset volatility": lambda value: formats.share(value, 2),
            "Distance (sd)": formats.number,
            "Log distance": lambda value: formats.number(value, 3),
            "Recovery": formats.share,
        },
        columns={
            "Assets": {"label": "Implied assets"},
            "Distance (sd)": {"label": "Distance to default", "help": DISTANCE_HELP},
            "Log distance": {"help": "The paper's distance to default, k. Method has its formula."},
            "Recovery": {"help": "Expected assets on default over debt, before any costs."},
        },
        only_saved={"Default-rate equivalent": [band or formats.MISSING for band in equivalents]},
    )


def by_horizon(scores: pd.DataFrame, name: str, figure: str = "pd") -> None:
    """Show each model's `figure` at every horizon, with the limits of its band if it has one."""
    columns, headings = {}, {}
    for model, rows in scores.groupby("model", sort=False):
        label = formats.model_label(model)
        columns[label] = rows[figure].to_numpy()
        for limit in ("low", "high"):
            if f"pd_{limit}" in rows:
                columns[f"{label} {limit}"] = rows[f"pd_{limit}"].to_numpy()
                # Short headings keep the limits of four models on a laptop's screen.
                headings[f"{label} {limit}"] = {
                    "label": limit.capitalize(),
                    "help": f"The {limit} end of {label}'s 90% band.",
                }
    write = formats.percent if figure == "pd" else formats.basis_points
    table = pd.DataFrame({"Horizon": scores["horizon"].unique(), **columns})
    formatters = {"Horizon": formats.years, **dict.fromkeys(columns, write)}
    tables.show(table, name, formatters, columns=headings)
