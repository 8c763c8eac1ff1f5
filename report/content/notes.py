"""What must be read with an issuer's figures, and the analyst's comment."""

import math
from collections.abc import Iterator

import pandas as pd

from analysis.evidence import wording
from analysis.evidence.figures import Figures
from analysis.pd_history import history_caveats
from analysis.scoring import sampling_band
from analysis.scoring.scores import fit_maturity
from analysis.wording import formats, narrative, rates
from data.reference.ratings import STANDARD_SCALE
from report.pack import Entry, Pack
from report.results import Results
from report.text import one_line

from .blocks import Note
from .cells import OUTSIDE_MARK
from .charts import BAND_NAME
from .provenance import scenario_in_words
from .standing import exposure_notes, watchlist_notes


def notes(pack: Pack, entry: Entry) -> list[Note]:
    """List an issuer's notes. Its comment is last, so a long one pushes no warning off the page."""
    issuer, results = entry.issuer, entry.results
    found = watchlist_notes(pack.agenda, issuer.name) + exposure_notes(pack.agenda, issuer.name)
    found += _warnings(entry)
    found += [Note("Accepted repairs", f"{repair.description}.") for repair in issuer.repairs]
    if results:
        found += _inputs(pack, entry, results)
        found += _evidence(pack, entry, results.figures)
        found += _scenario(pack, results)
        found += _trust(pack, results)
        found += _history(pack, results)
    for line in issuer.comment.splitlines():
        if text := one_line(line):
            found.append(Note("Analyst's comment", text))
    return found


def _warnings(entry: Entry) -> Iterator[Note]:
    if entry.results:
        for text in narrative.failures(entry.results.curves):
            yield Note("Calibration", text, is_warning=True)
    for warning in entry.assessment.warnings:
        yield Note("Data warnings", warning.statement, is_warning=True)
    for text in entry.ranking_row["change_notes"]:
        yield Note("Changes in the ranking", text, is_warning=True)


def _inputs(pack: Pack, entry: Entry, results: Results) -> Iterator[Note]:
    issuer, snapshot = entry.issuer, results.snapshot
    text = (
        f"Debt is {formats.money(snapshot.debt.amount, issuer)}, "
        f"due in {formats.years(issuer.maturity)}, "
        f"and market cap {formats.money(snapshot.market_cap, issuer)}: a leverage of "
        f"{formats.share(entry.ranking_row['leverage'])}. {snapshot.debt.basis}."
    )
    if not issuer.currency:
        text += f" Amounts are in {formats.money_unit(issuer)}."
    yield Note("Debt", text)

    if pack.settings.rate_curves:
        horizons = pack.horizon, issuer.maturity, max(results.fits)
        maturities = [fit_maturity(issuer, horizon, pack.settings) for horizon in horizons]
        yield Note("Risk-free rate", rates.in_full(snapshot.rates, maturities))


def _evidence(pack: Pack, entry: Entry, figures: Figures) -> Iterator[Note]:
    topic, years = "Empirical PD", wording.horizon_for(pack.horizon)
    if figures.pds:
        by_horizon = [
            f"{wording.pd_text(figures, horizon)} at {formats.years(horizon)}"
            for horizon, estimate in figures.pds.items()
            if not math.isnan(estimate.value)
        ]
        text = f"{formats.listing(by_horizon)}."
        grade = entry.ranking_row["grade"]
        if grade and pack.scale != STANDARD_SCALE:
            text += f" At {formats.years(years)} that is grade {grade} on the master scale."
        yield Note(topic, text)

    stressed = entry.ranking_row.get("stressed_figures")
    if stressed and stressed.pds:
        stressed_pd = wording.pd_text(stressed, years)
        text = f"Under the scenario it is {stressed_pd} at {formats.years(years)}"
        if stressed.rating:
            spread = wording.spread_text(stressed.cds.value)
            text += f", the implied rating {stressed.rating} and the typical CDS {spread}"
        yield Note(topic, f"{text}.")

    if figures.notices:
        text = " ".join(notice.statement for notice in figures.notices)
        yield Note(topic, f"{OUTSIDE_MARK} {text}" if figures.outside else text)


def _scenario(pack: Pack, results: Results) -> Iterator[Note]:
    if not pack.scenario or results.stressed is None:
        return
    shocks, model = scenario_in_words(pack.scenario), formats.model_label(pack.lead_model)
    yield Note("Scenario", f"Stressed by {shocks}. The stressed curve is {model}'s.")
    has_unstressed_fit = results.curves["status"] == "ok"
    for text in narrative.failures(results.stressed[has_unstressed_fit]):
        yield Note("Scenario", text, is_warning=True)


def _trust(pack: Pack, results: Results) -> Iterator[Note]:
    topic = f"How far to trust the models' {formats.tenor(pack.horizon)} PD"
    on_kurtosis = results.kurtosis.sentence
    if results.kurtosis.is_most_of_the_uplift:
        on_kurtosis += f" {wording.KURTOSIS_FINDING}"
    yield Note(topic, on_kurtosis)

    for horizon, drift in results.drifts.items():
        if horizon == pack.horizon:
            yield Note(topic, drift.sentence, is_warning=drift.drives_the_result)
        elif drift.drives_the_result:
            yield Note(topic, f"At the debt's maturity: {drift.sentence}", is_warning=True)

    curve = results.curves[results.curves["model"] == pack.lead_model].dropna(subset="pd")
    has_band = curve["pd_high"].notna()
    if has_band.any():
        yield Note(topic, f"The {BAND_NAME} comes from resampled returns. {sampling_band.CAVEAT}")
    if not has_band.all():
        without_band = curve[~has_band]
        horizons = narrative.span(without_band, of=curve)
        yield Note(topic, f"At {horizons}: {without_band['message'].iloc[0]}")


def _history(pack: Pack, results: Results) -> Iterator[Note]:
    history = results.history
    lines = results.empirical_history if pack.lead == formats.EMPIRICAL else history
    leading_line = lines[lines["model"] == pack.lead].dropna(subset="pd")
    yield Note("History", narrative.trend(leading_line, pack.lead))

    if history["date"].nunique() > 1:
        first_date = history["date"].min()
        for caveat in history_caveats(results.snapshot.issuer, pack.settings, first_date):
            yield Note("History", caveat)
    for _, failed in history[history["status"] != "ok"].groupby("status"):
        yield Note("History", _gaps(failed))
    for warning in results.earlier_warnings:
        yield Note("History", warning, is_warning=True)


def _gaps(failed: pd.DataFrame) -> str:
    """Describe the rows of a history that have no PD for one and the same reason."""
    dates = sorted(set(failed["date"]))
    if len(dates) == 1:
        when = f"A gap on {dates[0]}"
    else:
        when = f"Gaps on {len(dates)} dates from {dates[0]} to {dates[-1]}"
    models = formats.listing(map(formats.model_label, failed["model"].unique()))
    return f"{when} ({models}). {failed['message'].iloc[-1]}"
