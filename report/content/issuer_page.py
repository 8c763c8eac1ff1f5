"""The page of one issuer."""

from itertools import groupby

import pandas as pd

from analysis.evidence import wording
from analysis.wording import formats, narrative
from analysis.wording.explanations import FIGURE_ROLES
from engine import Fit
from report.pack import Entry, Pack
from report.results import Results
from report.theme import BODY, HEADING, LABEL, LEAD, MARK, NOTE, RECOMMENDATION, STRONG, WARNING

from .blocks import (
    Block,
    Charts,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Section,
    Table,
    TableColumn,
    figure_column,
)
from .cells import empirical_text, rating_text, short_label
from .charts import BAND_NAME, issuer_charts
from .notes import notes
from .provenance import facts
from .standing import rating_paragraphs


def issuer_page(pack: Pack, entry: Entry) -> Section:
    issuer, results = entry.issuer, entry.results
    title, subtitle = formats.issuer_name(issuer), _subtitle(pack, entry)
    main: list[Block] = [_recommendation(issuer.recommendation)]
    main += rating_paragraphs(pack.agenda, issuer.name)
    if results is None:
        main.append(Paragraph("This issuer cannot be scored.", LEAD))
        main.append(Paragraph(entry.assessment.without_remedy().message, WARNING))
        return Section(title, subtitle, [*main, *_notes(pack, entry)])

    main += [
        _answer(pack, results),
        _key_figures(pack, entry, results),
        Paragraph(FIGURE_ROLES, NOTE),
        _models(pack, results),
    ]
    if charts := issuer_charts(pack, results):
        main.append(Charts(charts))
    return Section(title, subtitle, main, _notes(pack, entry))


def _subtitle(pack: Pack, entry: Entry) -> str:
    issuer = entry.issuer
    details = facts(
        formats.shortened(issuer.sector, 40),
        _place_in_the_ranking(pack, entry),
        f"as of {entry.results.snapshot.as_of}" if entry.results else "",
    )
    if issuer.name == issuer.title:
        return formats.capitalised(details)
    return facts(formats.shortened(issuer.name, 70), details)


def _place_in_the_ranking(pack: Pack, entry: Entry) -> str:
    rank = entry.ranking_row["rank"]
    if pd.notna(rank):
        return f"ranked {rank:,.0f} of {pack.ranking['rank'].count():,}"
    return "ended history, not ranked" if entry.ranking_row["ended"] else "not ranked"


def _notes(pack: Pack, entry: Entry) -> list[Paragraph]:
    paragraphs = []
    for topic, of_topic in groupby(notes(pack, entry), key=lambda note: note.topic):
        paragraphs.append(Paragraph(topic, HEADING))
        for note in of_topic:
            paragraphs.append(Paragraph(note.text, WARNING if note.is_warning else BODY))
    return paragraphs


def _recommendation(text: str) -> Paragraph:
    if text.strip():
        return Paragraph(f"Recommendation: {text}", RECOMMENDATION)
    return Paragraph("Recommendation: none is given.", LABEL)


def _by_model_at(horizon: float, curves: pd.DataFrame) -> pd.DataFrame:
    return curves[curves["horizon"] == horizon].set_index("model", drop=False)


def _answer(pack: Pack, results: Results) -> Paragraph:
    on_evidence = wording.meaning(results.figures, wording.horizon_for(pack.horizon))
    on_models = narrative.pd_range(_by_model_at(pack.horizon, results.curves), pack.settings)
    return Paragraph(f"{on_evidence} {on_models}".strip(), LEAD)


def _key_figures(pack: Pack, entry: Entry, results: Results) -> KeyFigures:
    figures, years = results.figures, wording.horizon_for(pack.horizon)
    agency_rating = entry.ranking_row["rating"]
    leading = _by_model_at(pack.horizon, results.curves).loc[pack.lead_model]
    return KeyFigures(
        [
            KeyFigure(
                f"Empirical {formats.tenor(years)} PD",
                empirical_text(figures, years),
                wording.interval_text(figures, years),
            ),
            KeyFigure(
                f"{formats.model_label(pack.lead_model)}, {formats.tenor(pack.horizon)} PD",
                formats.percent(leading["pd"]) if leading["status"] == "ok" else "No fit",
                _band_text(leading["pd_low"], leading["pd_high"]),
            ),
            KeyFigure(
                "Implied rating",
                rating_text(figures),
                f"agency rating {short_label(agency_rating)}"
                if agency_rating
                else "no agency rating",
            ),
            KeyFigure(
                "Typical 5-year CDS",
                wording.spread_text(figures.cds.value),
                wording.cds_text(figures.cds) if figures.rating else "",
            ),
        ]
    )


def _band_text(low: float, high: float) -> str:
    if pd.isna(low):
        return ""
    low_text, high_text = formats.percent(low), formats.percent(high)
    if low_text == high_text:
        return f"{BAND_NAME} {low_text}"
    return f"{BAND_NAME} {low_text} to {high_text}"


def _models(pack: Pack, results: Results) -> Table:
    """Make the table with a row for each model."""
    scores, tenor = _by_model_at(pack.horizon, results.curves), formats.tenor(pack.horizon)
    labels = [
        Paragraph(formats.model_label(model), STRONG if model == pack.lead_model else BODY)
        for model in scores.index
    ]
    columns = [
        TableColumn("Model", labels, is_prose=True),
        figure_column(f"{tenor} PD", scores["pd"], formats.percent),
    ]
    if results.stressed is not None:
        stressed = _by_model_at(pack.horizon, results.stressed)
        columns.append(figure_column(f"Stressed {tenor} PD", stressed["pd"], formats.percent))
    volatilities = [formats.share(each, 2) for each in scores["asset_volatility"]]
    columns += [
        figure_column(f"{tenor} model spread", scores["spread"], formats.basis_points),
        figure_column("Asset volatility", volatilities),
        figure_column("Distance (sd)", scores["distance_sd"], formats.number),
    ]
    maturity = results.snapshot.issuer.maturity
    if maturity != pack.horizon:
        at_maturity = _by_model_at(maturity, results.curves)
        heading = f"PD at maturity, {formats.years(maturity)}"
        columns.append(figure_column(heading, at_maturity["pd"], formats.percent))
    fits = results.fits[pack.horizon].values()
    columns.append(TableColumn("Calibration", [_status(fit) for fit in fits]))
    return Table(columns)


def _status(fit: Fit) -> Paragraph:
    if not fit.converged:
        return Paragraph("No fit", MARK)
    return Paragraph(f"Converged, {formats.count(fit.step_count, 'step')}")
