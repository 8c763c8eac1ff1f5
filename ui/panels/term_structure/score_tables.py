"""One issuer's scores as cards and tables."""

import pandas as pd

from analysis.wording import formats
from analysis.wording.explanations import DISTANCE_HELP
from data.issuers.issuer import Issuer
from ui import state, tables


def model_cards(scores: pd.DataFrame) -> list[tuple[str, str, str]]:
    """A card a model, from rows at one horizon."""
    cards = []
    for row in scores.itertuples():
        label = f"{formats.model_label(row.model)}, {formats.tenor(row.horizon)} PD"
        if row.status != "ok":
            cards.append((label, "No fit", "the reason is below"))
        elif pd.notna(getattr(row, "pd_low", None)):
            band = f"{formats.percent(row.pd_low)} to {formats.percent(row.pd_high)}"
            cards.append((label, formats.percent(row.pd), band))
        else:
            cards.append(
                (label, formats.percent(row.pd), f"model spread {formats.basis_points(row.spread)}")
            )
    return cards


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
            "Distance (sd)": {"help": DISTANCE_HELP},
            "Log distance": {"help": "The paper's distance to default, k."},
            "Recovery": {"help": "Expected assets on default over debt, before any costs."},
        },
        only_saved={"Default-rate equivalent": [band or formats.MISSING for band in equivalents]},
    )


def by_horizon(scores: pd.DataFrame, name: str, figure: str = "pd") -> None:
    """A row a horizon and a column a model, followed by its band's limits if it has them."""
    suffixes = {figure: "", "pd_low": " low", "pd_high": " high"}
    columns = {
        formats.model_label(model) + suffix: rows[column].to_numpy()
        for model, rows in scores.groupby("model", sort=False)
        for column, suffix in suffixes.items()
        if column in rows
    }
    write = formats.percent if figure == "pd" else formats.basis_points
    table = pd.DataFrame({"Horizon": scores["horizon"].unique(), **columns})
    # Short labels keep the limits of four models on a laptop's screen.
    labels = {each: {"label": each.split()[-1]} for each in columns}
    formatters = {"Horizon": formats.years, **dict.fromkeys(columns, write)}
    tables.show(table, name, formatters, columns=labels)
