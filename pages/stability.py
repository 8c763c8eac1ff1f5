"""Do the parameters depend on the maturity that is assumed?"""

import streamlit as st

from analysis.scoring.assessment import assess
from analysis.stability import movement, parameters_by_maturity
from analysis.wording import formats
from ui import page, state, tables, widgets
from ui.charts import base, fitting

snapshot = page.issuer_page("Stability")
settings = state.settings()
summary = st.container()
with widgets.row():
    issuers = widgets.issuer_and_others("stability issuers", snapshot.issuer, most=20)
    relative = widgets.switch("Show", "stability", ["Values", "Change from 1 year"]) != "Values"

assessments = [assess(issuer, settings) for issuer in issuers]
page.notes_on(assessments[1:])
with widgets.progress("Calibrating at 15 maturities") as progress:
    snapshots = [each.snapshot for each in assessments if each.snapshot]
    parameters = parameters_by_maturity(snapshots, settings, progress)
moves = movement(parameters)

with summary:
    if moves["range"].notna().any():
        most = moves.loc[moves["range"].idxmax()]
        page.answer(
            f"Between maturities of 1 and 15 years, {formats.model_label(most['model'])}'s "
            f"{most['parameter']} moves most{f' for {most.issuer}' * (len(issuers) > 1)}: it spans "
            f"{most['lowest']:.3g} to {most['highest']:.3g}. Parameters are stable only at low "
            "leverage."
        )
    own = moves[moves["issuer"] == snapshot.issuer.name].sort_values("range", ascending=False)
    widest = own.drop_duplicates("model").set_index("model").loc[list(settings.models)]
    page.key_figures(
        [
            (
                formats.model_label(model),
                formats.share(row["range"], 0),
                f"range of {row['parameter']}",
            )
            for model, row in widest.iterrows()
        ]
    )

base.show(fitting.stability(parameters, relative), "stability")
page.failures(parameters, name_issuers=len(issuers) > 1)


def ranges() -> None:
    st.caption(
        "The range is the highest value over the lowest, less one."
        + " Each maturity also takes its own rate from the curve." * bool(snapshot.rates.dated)
    )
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


page.folded("How far they move", ranges)
page.folded("Every maturity", every_maturity)
