"""What a backtest found, whether of this book or of our study."""

import pandas as pd
import streamlit as st

from analysis.backtest import level, verdict, watch_rule
from analysis.backtest.breakdowns import SIZE_UNKNOWN
from analysis.backtest.results import Results
from analysis.backtest.validation import accuracy_table
from analysis.wording import formats
from ui import page, tables, text
from ui.charts import base, outcomes

_TIPS = {
    "Accuracy ratio": "How well it ranks: 0 is chance, and 1 puts every default first.",
    "Log loss": "How far its PDs were from what happened. Lower is better.",
    "Gap in log loss": "Its log loss minus the reference model's, on the forecasts that both made.",
    "Expected defaults": "The sum of its PDs.",
    "No fit": "Forecasts for which it gave no PD.",
}


def ranking(results: Results, name: str, simulated: bool | None = None, note: str = "") -> None:
    """`results` are at one horizon, here and below."""
    base.show(outcomes.power_curves(results.comparable(results.power)), "power")
    _caption("The sooner a curve rises, the better the ranking.", note, _left_out(results))
    tables.download(results.power, f"{name} Power curve", simulated)


def buckets(results: Results, name: str, simulated: bool | None = None, note: str = "") -> None:
    base.show(outcomes.predicted_and_observed(results.comparable(results.buckets)), "buckets")
    _caption("Below the dashed diagonal, the PDs were too high.", note, _left_out(results))
    tables.download(results.buckets, f"{name} Buckets", simulated)


def models(results: Results, name: str, simulated: bool | None = None, note: str = "") -> None:
    tips = {title: {"help": tip} for title, tip in _TIPS.items()}
    tables.grid(accuracy_table(results.accuracy), columns=tips)
    _caption("Brackets give 90% intervals.", *verdict.silences(results.accuracy), note)
    tables.download(results.accuracy, f"{name} Accuracy", simulated)


def on_later_dates(totals: pd.DataFrame, name: str, simulated: bool | None = None) -> None:
    page.answer(level.record(totals))
    tables.show(level.level_table(totals), f"{name} level", simulated=simulated)
    has_several_fits = totals["fitted_on"].nunique() > 1
    _caption(
        "Each row is fitted on the outcomes known by its date, and tested from then on.",
        "The tests overlap, so they are not independent." if has_several_fits else "",
        "Low PDs are under 1%, and high ones over 10%.",
    )


def watch_record(found: pd.DataFrame, name: str, note: str, simulated: bool | None = None) -> None:
    tables.show(watch_rule.record_table(found), f"{name} watchlist", simulated=simulated)
    _caption(watch_rule.record_note(found), note)


def splits(results: Results, name: str, simulated: bool | None = None, note: str = "") -> None:
    table = _splits(results)
    expected = table.columns[3:-1]
    write = dict.fromkeys(expected, lambda count: formats.number(count, 1))
    write |= dict.fromkeys(("Forecasts", "Defaults"), "{:,.0f}".format)
    write[table.columns[-1]] = formats.number
    tables.show(table, f"{name} splits", write, simulated=simulated)
    lacks_sizes = SIZE_UNKNOWN in set(table["Group"])
    _caption(
        "Each model's column gives the defaults that it expected. Forecasts are grouped by the "
        "year they were made, then by market cap.",
        note,
        _left_out(results),
        "To get sizes, give a currency and unit on Issuers." if lacks_sizes else "",
    )


def paths(results: Results, horizon: float, name: str, simulated: bool | None = None) -> None:
    if results.paths.empty:
        _caption("No issuer has a PD in the two years before its default.")
        return
    title = f"Median {formats.tenor(horizon)} PD"
    base.show(outcomes.paths_to_default(results.paths, title), "paths")
    others = results.paths["survivors"].dropna()
    count = formats.count(results.paths["issuers"].max(), "issuer")
    caption = f"The chart follows {count} that defaulted."
    if len(others):
        highest = formats.percent(others.max())
        caption += f" For survivors, every model's median PD is {highest} or less."
    _caption(caption)
    tables.download(results.paths, f"{name} paths", simulated)


def _caption(*sentences: str) -> None:
    st.caption(text.markdown(" ".join(filter(None, sentences))))


def _left_out(results: Results) -> str:
    names = formats.listing(map(formats.model_label, results.partial))
    return names and f"We leave out {names}, which gave no PD before many of the defaults."


def _splits(results: Results) -> pd.DataFrame:
    by_model = results.comparable(results.splits).set_index("group").groupby("model", sort=False)
    ranker = results.accuracy["accuracy_ratio_best"].iloc[0]
    counts = by_model.get_group(ranker)
    table = pd.DataFrame({"Forecasts": counts["forecasts"], "Defaults": counts["defaults"]})
    for model, rows in by_model:
        table[formats.model_label(model)] = rows["expected_defaults"]
    enough = counts["defaulted_issuers"] >= verdict.FEWEST_DEFAULTS
    title = f"{formats.model_label(ranker)}'s accuracy ratio"
    table[title] = counts["accuracy_ratio"].where(enough)
    return table.rename_axis("Group").reset_index()
