"""What must be read with an issuer's figures, and the analyst's comment."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from jumpcredit.analysis import band, formats

from ..pack import Entry, Pack, Results
from ..text import one_line
from .charts import BAND_NAME
from .provenance import scenario_terms


class Note(NamedTuple):
    topic: str
    text: str
    is_warning: bool = False


def notes(pack: Pack, entry: Entry) -> list[Note]:
    """The comment comes last, so that a long one never pushes a warning off the page."""
    issuer, results = entry.issuer, entry.results
    found = [
        *(
            Note("Calibration", text, True)
            for text in (_failures(results.curves) if results else ())
        ),
        *(Note("Data warnings", text, True) for text in entry.assessment.warnings),
        *(Note("Accepted repairs", f"{repair.description}.") for repair in issuer.repairs),
    ]
    if results:
        found.append(Note("Debt", f"{results.snapshot.debt.basis}."))
        found += [*_scenario(pack, results), *_trust(pack, results), *_history(results)]
    lines = filter(None, map(one_line, issuer.comment.splitlines()))
    return [*found, *(Note("Analyst's comment", line) for line in lines)]


def _reasons(scores: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The models and the rows of each kind of failure."""
    for _, rows in scores[scores["status"] != "ok"].groupby("status", sort=False):
        yield formats.listing(map(formats.model_label, rows["model"].unique())), rows


def _failures(scores: pd.DataFrame) -> Iterator[str]:
    for _, own in scores.groupby("model", sort=False):
        for model, rows in _reasons(own):
            yield f"{model}: no figure at {_horizons(rows, own)}. {rows['message'].iloc[0]}"


def _horizons(rows: pd.DataFrame, of: pd.DataFrame) -> str:
    if len(rows) == len(of):
        return "any horizon"
    return formats.listing(map(formats.years, rows["horizon"]), most=len(of))


def _scenario(pack: Pack, results: Results) -> Iterator[Note]:
    if pack.scenario and results.stressed is not None:
        terms, lead = scenario_terms(pack.scenario), formats.model_label(pack.lead)
        yield Note("Scenario", f"Stressed by {terms}. The stressed curve is {lead}'s.")
        for text in _failures(results.stressed[results.curves["status"] == "ok"]):
            yield Note("Scenario", text, True)


def _trust(pack: Pack, results: Results) -> Iterator[Note]:
    topic = f"How far to trust the {formats.tenor(pack.horizon)} PD"
    yield Note(topic, results.kurtosis.sentence)
    for horizon, drift in results.drifts.items():
        if horizon == pack.horizon:
            yield Note(topic, drift.sentence, drift.drives_the_result)
        elif drift.drives_the_result:
            yield Note(topic, f"At the debt's maturity: {drift.sentence}", True)

    leading = results.curves[results.curves["model"] == pack.lead].dropna(subset="pd")
    unbanded = leading[leading["pd_high"].isna()]
    if len(unbanded) < len(leading):
        yield Note(topic, f"The {BAND_NAME} comes from resampled returns. {band.CAVEAT}")
    if len(unbanded):
        yield Note(topic, f"At {_horizons(unbanded, leading)}: {unbanded['message'].iloc[0]}")


def _history(results: Results) -> Iterator[Note]:
    if results.snapshot.debt.period_end is None and results.history["date"].nunique() > 1:
        yield Note("History", "Today's debt serves all dates, so only the equity moves the PD.")
    for models, rows in _reasons(results.history):
        dates = rows["date"].drop_duplicates()
        when = f"on {len(dates)} dates from {dates.iloc[0]} to" if len(dates) > 1 else "on"
        # Dates that lack the data are gaps for every model. A failed fit is a gap for its own.
        who = "Gaps" if len(rows) == len(dates) * rows["model"].nunique() else "Some gaps"
        reason = rows["message"].iloc[-1]
        yield Note("History", f"{who} for {models} {when} {dates.iloc[-1]}. {reason}")
    for warning in results.earlier_warnings:
        yield Note("History", warning, True)
