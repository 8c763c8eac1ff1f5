"""The dashboard's figures, each with the title and the theme that a page would have given it."""

from difflib import get_close_matches

import plotly.graph_objects as go

from analysis.evidence.figures import figures_of
from analysis.ranking import live, mixed_inputs, rank
from analysis.scoring.assessment import assess
from analysis.scoring.fitting import Request, fit_all
from analysis.scoring.scores import curve_horizons, require_horizons, row_notice, score
from analysis.stability import parameters_by_maturity
from analysis.wording import formats
from api.caller import Caller
from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot
from ui import text
from ui.charts import base, curves, fitting
from ui.charts.ranking import ranking_chart

_TITLE_PIXELS, _LEGEND_PIXELS, _MARGIN_PIXELS = 84, 40, 24
_LONGEST_TITLE = 60


def term_structure(
    book: Book, name: str, longest: float, band: bool, log: bool, caller: Caller
) -> go.Figure:
    require_horizons([longest])
    snapshot = _snapshot(book, name, caller)
    (issuer,) = book.named([snapshot.issuer.name])
    horizons = curve_horizons(max(longest, issuer.maturity), issuer.maturity)
    scores = score([issuer], book.settings, horizons, band=band)
    figures = figures_of(issuer, book.settings)
    caller.warn_of_scores(scores, "the table of `pds`")
    caller.warn_by_kind(each.about(issuer.name) for each in figures.notices)

    chart = curves.by_model(scores)
    curves.add_empirical(chart, figures, horizons[-1])
    base.scale_probabilities(chart, log)
    curves.mark_maturity(chart, issuer.maturity)
    about = f"The models' PDs are {book.settings.measure}, as of {snapshot.as_of}"
    return _finished(chart, f"{_title(issuer)}: default probability by horizon", about)


def convergence(book: Book, name: str, caller: Caller) -> go.Figure:
    snapshot, settings = _snapshot(book, name, caller), book.settings
    issuer = snapshot.issuer
    requests = [Request(snapshot, model, issuer.maturity) for model in settings.model_types]
    fits = dict(zip(settings.models, fit_all(requests, settings), strict=True))
    for key, fit in fits.items():
        if not fit.converged:
            _warn_of_failure(issuer, key, fit.status, fit.message, caller)
    about = f"At a maturity of {formats.years(issuer.maturity)}, as of {snapshot.as_of}"
    return _finished(fitting.convergence(fits), f"{_title(issuer)}: convergence of the fits", about)


def stability(book: Book, name: str, caller: Caller) -> go.Figure:
    snapshot = _snapshot(book, name, caller)
    parameters = parameters_by_maturity([snapshot], book.settings)
    failures = parameters[parameters["value"].isna()].drop_duplicates(["model", "status"])
    for row in failures.itertuples():
        _warn_of_failure(snapshot.issuer, row.model, row.status, row.message, caller)
    title = f"{_title(snapshot.issuer)}: parameters by the maturity assumed"
    chart = _finished(fitting.stability(parameters, False), title, f"As of {snapshot.as_of}")
    return chart.update_layout(margin_t=_TITLE_PIXELS + _MARGIN_PIXELS)  # for the panels' titles


def ranking(book: Book, horizon: float, lead: str, top: int, caller: Caller) -> go.Figure:
    settings = book.settings
    table = rank(book.issuers, settings, horizon, lead, book.scale)
    ranked = live(table).dropna(subset="pd")
    if ranked.empty:
        raise InputError(
            f"No issuer with a current history has a PD from {formats.model_label(lead)}.",
            "Change `lead`, or see the reasons in the table of `pds`.",
        )
    shown = ranked[:top]
    for flag in mixed_inputs(table):
        caller.warn(flag)
    if unranked := table["issuer"].drop(ranked.index).tolist():
        whom = formats.listing(unranked, 3)
        caller.warn(f"Not ranked, for want of a PD or a current history: {whom}.")
    assessments = [assess(issuer, settings) for issuer in book.named(shown["issuer"].tolist())]
    caller.warn_by_kind(notice for each in assessments for notice in each.notices)

    who = "Issuers" if len(shown) == len(ranked) else f"The riskiest {top:,} of {len(ranked):,}"
    about = f"The models' PDs are {settings.measure}, as of {settings.as_of}"
    chart = ranking_chart(shown, settings.models, lead, horizon)
    return _finished(chart, f"{who}, ranked by {formats.model_label(lead)}", about)


def _snapshot(book: Book, name: str, caller: Caller) -> Snapshot:
    """What is fitted for the issuer of this name, or else of this company's name."""
    by_title = {title: each for each, title in formats.titles(book.issuers).items()}
    found = book.named([name]) or book.named([by_title.get(name, "")])
    if not found:
        alike = get_close_matches(name, dict.fromkeys((*book.names, *by_title)))
        remedy = "Give `issuer` one of the names in the book's `issuers`"
        if alike:
            remedy += f", such as {' or '.join(alike)}"
        raise InputError(f"There is no issuer called {name}.", f"{remedy}.")
    assessment = assess(found[0], book.settings)
    if assessment.snapshot is None:
        raise InputError(caller.worded(assessment.notices[0]))
    caller.warn_by_kind(assessment.notices)
    return assessment.snapshot


def _warn_of_failure(issuer: Issuer, model: str, status: str, message: str, caller: Caller) -> None:
    caller.warn(row_notice(status, f"{formats.model_label(model)}: {message}").about(issuer.name))


def _title(issuer: Issuer) -> str:
    return text.plotly(issuer.title, _LONGEST_TITLE)


def _finished(chart: go.Figure, title: str, subtitle: str) -> go.Figure:
    """The figure with a title above it, its legend below it, and room for both."""
    return chart.update_yaxes(ticklabelstandoff=6).update_layout(
        template="plotly_white",
        title={"text": title, "subtitle": {"text": subtitle}, "x": 0.01},
        height=chart.layout.height + _TITLE_PIXELS + _LEGEND_PIXELS,
        margin={"l": _MARGIN_PIXELS, "r": _MARGIN_PIXELS, "t": _TITLE_PIXELS, "b": _MARGIN_PIXELS},
        legend={**base.BELOW, "x": 0.5, "xanchor": "center"},
    )
