"""What must be read with an issuer's figures, and the analyst's comment."""

from collections.abc import Iterator
from typing import NamedTuple

from analysis.evidence import wording
from analysis.evidence.figures import Figures
from analysis.pd_history import history_caveats
from analysis.scoring import sampling_band
from analysis.scoring.scores import fit_maturity
from analysis.wording import formats, narrative, rates
from data.reference.ratings import STANDARD_SCALE
from report.pack import Entry, Pack, Results
from report.text import one_line

from .charts import BAND_NAME
from .provenance import scenario_in_words
from .ranking_page import OUTSIDE
from .standing import in_the_portfolio, on_the_watchlist


class Note(NamedTuple):
    topic: str
    text: str
    is_warning: bool = False


def notes(pack: Pack, entry: Entry) -> list[Note]:
    """The comment comes last, so that a long one never pushes a warning off the page."""
    issuer, results = entry.issuer, entry.results
    found = [
        *(Note("Watchlist", text) for text in [on_the_watchlist(pack.agenda, issuer.name)] if text),
        *(Note("Exposure", *each) for each in in_the_portfolio(pack.agenda, issuer.name)),
        *(
            Note("Calibration", text, True)
            for text in (narrative.failures(results.curves) if results else ())
        ),
        *(Note("Data warnings", each.statement, True) for each in entry.assessment.warnings),
        *(Note("Changes in the ranking", text, True) for text in entry.standing["change_notes"]),
        *(Note("Accepted repairs", f"{repair.description}.") for repair in issuer.repairs),
    ]
    if results:
        unit = "" if issuer.currency else f" Amounts are in {formats.money_unit(issuer)}."
        debt, market_cap = results.snapshot.debt, results.snapshot.market_cap
        amounts = (
            f"Debt is {formats.money(debt.amount, issuer)}, "
            f"due in {formats.years(issuer.maturity)}, "
            f"and market cap {formats.money(market_cap, issuer)}: a leverage of "
            f"{formats.share(entry.standing['leverage'])}."
        )
        found.append(Note("Debt", f"{amounts} {debt.basis}.{unit}"))
        if pack.settings.rate_curves:
            horizons = pack.horizon, issuer.maturity, max(results.fits)
            maturities = [fit_maturity(issuer, each, pack.settings) for each in horizons]
            found.append(Note("Risk-free rate", rates.in_full(results.snapshot.rates, maturities)))
        found += _evidence(pack, entry, results.figures)
        found += [*_scenario(pack, results), *_trust(pack, results), *_history(pack, results)]
    lines = filter(None, map(one_line, issuer.comment.splitlines()))
    return [*found, *(Note("Analyst's comment", line) for line in lines)]


def _evidence(pack: Pack, entry: Entry, figures: Figures) -> Iterator[Note]:
    topic, years = "Empirical PD", wording.horizon_for(pack.horizon)
    if figures.pds:
        rates = (
            f"{wording.pd_text(figures, h)} at {formats.years(h)}"
            for h, each in figures.pds.items()
            if each.value >= 0
        )
        grade = entry.standing["grade"] if pack.scale != STANDARD_SCALE else ""
        graded = f" At {formats.years(years)} that is grade {grade} on the master scale." * bool(
            grade
        )
        yield Note(topic, f"{formats.listing(rates)}.{graded}")
    if (stressed := entry.standing.get("stressed_figures")) and stressed.pds:
        spread = wording.spread_text(stressed.cds.value)
        more = f", the implied rating {stressed.rating} and the typical CDS {spread}"
        yield Note(
            topic,
            f"Under the scenario it is {wording.pd_text(stressed, years)} "
            f"at {formats.years(years)}{more * bool(stressed.rating)}.",
        )
    if figures.notices:
        yield Note(
            topic,
            f"{OUTSIDE.strip()} " * bool(figures.outside)
            + " ".join(each.statement for each in figures.notices),
        )


def _scenario(pack: Pack, results: Results) -> Iterator[Note]:
    if pack.scenario and results.stressed is not None:
        terms, lead = scenario_in_words(pack.scenario), formats.model_label(pack.lead_model)
        yield Note("Scenario", f"Stressed by {terms}. The stressed curve is {lead}'s.")
        for text in narrative.failures(results.stressed[results.curves["status"] == "ok"]):
            yield Note("Scenario", text, True)


def _trust(pack: Pack, results: Results) -> Iterator[Note]:
    topic = f"How far to trust the models' {formats.tenor(pack.horizon)} PD"
    finding = f" {wording.KURTOSIS_FINDING}" * results.kurtosis.is_most_of_the_uplift
    yield Note(topic, results.kurtosis.sentence + finding)
    for horizon, drift in results.drifts.items():
        if horizon == pack.horizon:
            yield Note(topic, drift.sentence, drift.drives_the_result)
        elif drift.drives_the_result:
            yield Note(topic, f"At the debt's maturity: {drift.sentence}", True)

    leading = results.curves[results.curves["model"] == pack.lead_model].dropna(subset="pd")
    unbanded = leading[leading["pd_high"].isna()]
    if len(unbanded) < len(leading):
        yield Note(topic, f"The {BAND_NAME} comes from resampled returns. {sampling_band.CAVEAT}")
    if len(unbanded):
        horizons = narrative.span(unbanded, of=leading)
        yield Note(topic, f"At {horizons}: {unbanded['message'].iloc[0]}")


def _history(pack: Pack, results: Results) -> Iterator[Note]:
    lines = results.empirical_history if pack.lead == formats.EMPIRICAL else results.history
    fitted = lines[lines["model"] == pack.lead].dropna(subset="pd")
    yield Note("History", narrative.trend(fitted, pack.lead))
    if (dates := results.history["date"]).nunique() > 1:
        for caveat in history_caveats(results.snapshot.issuer, pack.settings, dates.min()):
            yield Note("History", caveat)
    for _, rows in results.history[results.history["status"] != "ok"].groupby("status"):
        models = formats.listing(map(formats.model_label, rows["model"].unique()))
        *earlier, last = sorted(set(rows["date"]))
        when = f"Gaps on {len(earlier) + 1} dates from {earlier[0]} to" if earlier else "A gap on"
        yield Note("History", f"{when} {last} ({models}). {rows['message'].iloc[-1]}")
    for warning in results.earlier_warnings:
        yield Note("History", warning, True)
