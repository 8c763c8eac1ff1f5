"""What a backtest found, whether of this book or of our study."""

import pandas as pd
import streamlit as st

from analysis.backtest import level, verdict, watch_rule
from analysis.backtest.results import SIZE_UNKNOWN, Results
from analysis.backtest.validation import accuracy_table
from analysis.wording import formats
from ui import tables, text
from ui.charts import base, outcomes

_TIPS = {
    "Accuracy ratio": "How well it ranks: 0 is chance, and 1 puts every default first.",
    "Log loss": "How far its PDs were from what happened. Lower is better.",
    "Gap in log loss": "Less the reference model's, on the forecasts that both made.",
    "Expected defaults": "The sum of its PDs.",
    "No fit": "Forecasts for which it gave no PD.",
}


def show(results: Results, name: str, simulated: bool | None = None, note: str = "") -> None:
    """`results` are at one horizon."""
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Did it rank the defaults first?", anchor=False)
        base.show(outcomes.power_curves(results.comparable(results.power)), "power")
    with right:
        st.subheader("Was the level right?", anchor=False)
        base.show(outcomes.predicted_and_observed(results.buckets), "buckets")
    st.dataframe(
        accuracy_table(results.accuracy),
        hide_index=True,
        column_config={title: st.column_config.Column(help=tip) for title, tip in _TIPS.items()},
    )
    notes = ["Intervals are 90%, from resampling issuers.", *verdict.silences(results.accuracy)]
    if names := formats.listing(map(formats.model_label, results.partial)):
        notes.append(f"The power curve and the table by year and size leave {names} out.")
    st.caption(text.markdown(" ".join([*notes, note])))
    with st.container(horizontal=True):
        for title, table in (
            ("Accuracy", results.accuracy),
            ("Buckets", results.buckets),
            ("Power curve", results.power),
        ):
            tables.download(table, f"{name} {title}", simulated, label=f"{title} CSV")


def on_later_dates(totals: pd.DataFrame, name: str, simulated: bool | None = None) -> None:
    tables.show(level.level_table(totals), f"{name} level", simulated=simulated)
    st.caption(
        text.markdown(
            "Each row is a fit on the outcomes known on its date, used from then on. "
            f"{level.against_past_rate(totals)} {level.held(totals)}"
            + " The tests share their defaults, so they are not independent."
            * (totals["fitted_on"].nunique() > 1)
        )
    )


def watch_record(found: pd.DataFrame, name: str, note: str, simulated: bool | None = None) -> None:
    st.subheader("Did the watchlist's rule catch the defaults?", anchor=False)
    tables.show(watch_rule.record_table(found), f"{name} watchlist", simulated=simulated)
    st.caption(text.markdown(f"{watch_rule.record_note(found)} {note}"))


def splits(results: Results, name: str, simulated: bool | None = None, note: str = "") -> None:
    st.subheader("Expected and actual defaults, by year and size", anchor=False)
    table = _splits(
        results.comparable(results.splits), results.accuracy["accuracy_ratio_best"].iloc[0]
    )
    expected = table.columns[3:-1]
    write = dict.fromkeys(expected, lambda count: formats.number(count, 1))
    write |= {
        "Forecasts": "{:,.0f}".format,
        "Defaults": "{:,.0f}".format,
        table.columns[-1]: formats.number,
    }
    tables.show(table, f"{name} splits", write, simulated=simulated)
    unknown = " A size needs a currency and a unit, which you can give on Issuers."
    st.caption(
        "A model's column is the number of defaults that it expected. The year is the forecast's, "
        f"and size is market cap. {note}" + unknown * (SIZE_UNKNOWN in set(table["Group"]))
    )


def paths(results: Results, horizon: float, name: str, simulated: bool | None = None) -> None:
    if results.paths.empty:
        return
    st.subheader("The two years before default", anchor=False)
    title = f"Median {formats.tenor(horizon)} PD"
    base.show(outcomes.paths_to_default(results.paths, title), "paths")
    others = results.paths["survivors"].dropna()
    count = formats.count(results.paths["issuers"].max(), "issuer")
    caption = f"For the {count} with PDs before default."
    if len(others):
        highest = formats.percent(others.max())
        caption += f" For those that never defaulted, no model's median is above {highest}."
    st.caption(text.markdown(caption))
    tables.download(results.paths, f"{name} paths", simulated)


def _splits(splits: pd.DataFrame, ranker: str) -> pd.DataFrame:
    by_model = {
        model: rows.set_index("group") for model, rows in splits.groupby("model", sort=False)
    }
    counts = by_model[ranker]
    table = pd.DataFrame({"Forecasts": counts["forecasts"], "Defaults": counts["defaults"]})
    for model, rows in by_model.items():
        table[formats.model_label(model)] = rows["expected_defaults"]
    enough = counts["defaulted_issuers"] >= verdict.FEWEST_DEFAULTS
    table[f"{formats.model_label(ranker)}'s accuracy ratio"] = counts["accuracy_ratio"].where(
        enough
    )
    return table.rename_axis("Group").reset_index()
