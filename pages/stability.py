"""Do the parameters depend on the maturity that is assumed?"""

import streamlit as st

from analysis.scoring.assessment import assess
from analysis.stability import movement, parameters_by_maturity
from analysis.wording import formats
from engine import MODELS
from ui import page, state, tables, widgets
from ui.charts import base, fitting

snapshot = page.issuer_page("Stability")
settings = state.settings()
summary = st.container()
with widgets.row():
    issuers = widgets.issuer_and_others("stability issuers", snapshot.issuer, most=20)
    views = {"Values": "Fitted values", "Change from 1 year": "Change from a 1-year maturity"}
    relative = widgets.switch("Show", "stability", list(views), format_func=views.get) != "Values"

assessments = [assess(issuer, settings) for issuer in issuers]
page.notes_on(assessments[1:])
with widgets.progress("Fitting the models at 15 maturities") as progress:
    snapshots = [each.snapshot for each in assessments if each.snapshot]
    parameters = parameters_by_maturity(snapshots, settings, progress)
moves = movement(parameters)


def named(model: str, symbol: str) -> str:
    """Name a model's parameter in words, such as "volatility (σ)"."""
    meanings = {each.symbol: each.meaning for each in MODELS[model].parameters()}
    return f"{meanings[symbol]} ({symbol})"


with summary:
    if moves["range"].notna().any():
        most = moves.loc[moves["range"].idxmax()]
        whose = f", for {formats.titles(issuers)[most['issuer']]}" if len(issuers) > 1 else ""
        page.answer(
            "A fit depends on when the debt is assumed to fall due. Between 1 and 15 years, "
            f"{formats.model_label(most['model'])}'s {named(most['model'], most['parameter'])} "
            f"moves most{whose}: it spans {most['lowest']:.3g} to {most['highest']:.3g}."
        )
    own = moves[moves["issuer"] == snapshot.issuer.name].sort_values("range", ascending=False)
    widest = own.drop_duplicates("model").set_index("model")
    page.key_figures(
        [
            (
                f"{formats.model_label(model)}, largest change",
                formats.share(widest["range"][model], 0),
                f"in {named(model, widest['parameter'][model])}",
            )
            for model in settings.models
        ]
    )

base.show(fitting.stability(parameters, relative), "stability")
page.failures(parameters, name_issuers=len(issuers) > 1)
page.note(
    "A parameter's change, or range, is its highest value over its lowest, less one.",
    "Parameters are stable only at low leverage.",
)
if snapshot.rates.dated:
    page.note("Each maturity also takes its own risk-free rate from the yield curve.")


def ranges() -> None:
    table = moves.assign(model=moves["model"].map(formats.model_label))
    values = ["At 1 year", "At 15 years", "Lowest", "Highest"]
    table.columns = ["Issuer", "Model", "Parameter", *values, "Range"]
    tables.show(
        table,
        "parameter stability",
        {**dict.fromkeys(values, "{:#.4g}".format), "Range": formats.share},
    )


def every_maturity() -> None:
    table = parameters[["issuer", "model", "parameter", "horizon", "value"]]
    table = table.assign(model=table["model"].map(formats.model_label))
    table.columns = ["Issuer", "Model", "Parameter", "Maturity", "Value"]
    tables.show(
        table, "parameters by maturity", {"Maturity": formats.years, "Value": "{:#.5g}".format}
    )


page.folded("Each parameter's lowest and highest value", ranges)
page.folded("Parameters at every maturity", every_maturity)
