"""One page an issuer."""

from itertools import groupby

import pandas as pd

from analysis.evidence import wording
from analysis.wording import formats, narrative
from analysis.wording.explanations import FIGURE_ROLES
from engine import Fit
from report.pack import Entry, Pack, Results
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
    column,
)
from .charts import BAND_NAME, charts
from .notes import notes
from .provenance import facts
from .ranking_page import empirical_text, label, rating_text


def issuer_page(pack: Pack, entry: Entry) -> Section:
    issuer, results = entry.issuer, entry.results
    subtitle = facts(
        formats.shortened(issuer.name, 70) * (issuer.name != issuer.title),
        formats.shortened(issuer.sector, 40),
        _place(pack, entry),
        f"as of {results.snapshot.as_of}" if results else "",
    )
    side = []
    for topic, group in groupby(notes(pack, entry), key=lambda note: note.topic):
        side.append(Paragraph(topic, HEADING))
        side += [Paragraph(note.text, WARNING if note.is_warning else BODY) for note in group]

    main: list[Block]
    if results is None:
        answer = Paragraph("This issuer cannot be scored.", LEAD)
        main, side = (
            [answer, Paragraph(entry.assessment.without_remedy().message, WARNING), *side],
            [],
        )
    else:
        main = [
            _answer(pack, results),
            _key_figures(pack, entry, results),
            Paragraph(FIGURE_ROLES, NOTE),
            _models(pack, results),
        ]
        if drawn := charts(pack, results):
            main.append(Charts(drawn))
    return Section(
        formats.issuer_name(issuer),
        subtitle if issuer.name != issuer.title else formats.capitalised(subtitle),
        [_recommendation(issuer.recommendation), *main],
        side,
    )


def _recommendation(text: str) -> Paragraph:
    if text.strip():
        return Paragraph(f"Recommendation: {text}", RECOMMENDATION)
    return Paragraph("Recommendation: none is given.", LABEL)


def _place(pack: Pack, entry: Entry) -> str:
    if pd.notna(rank := entry.standing["rank"]):
        return f"ranked {rank:,.0f} of {pack.ranking['rank'].count():,}"
    return "ended history, not ranked" if entry.standing["ended"] else "not ranked"


def _at(scores: pd.DataFrame, horizon: float) -> pd.DataFrame:
    return scores[scores["horizon"] == horizon].set_index("model", drop=False)


def _answer(pack: Pack, results: Results) -> Paragraph:
    models = narrative.pd_range(_at(results.curves, pack.horizon), pack.settings)
    observed = wording.meaning(results.figures, wording.horizon_for(pack.horizon))
    return Paragraph(f"{observed} {models}".strip(), LEAD)


def _key_figures(pack: Pack, entry: Entry, results: Results) -> KeyFigures:
    issuer, figures, years = entry.issuer, results.figures, wording.horizon_for(pack.horizon)
    leading = _at(results.curves, pack.horizon).loc[pack.lead_model]
    limits = dict.fromkeys(formats.percent(leading[key]) for key in ("pd_low", "pd_high"))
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
                f"{BAND_NAME} {' to '.join(limits)}" if pd.notna(leading["pd_low"]) else "",
            ),
            KeyFigure(
                "Implied rating",
                rating_text(figures),
                f"agency rating {label(issuer.rating)}" if issuer.rating else "no agency rating",
            ),
            KeyFigure(
                "Typical 5-year CDS",
                wording.spread_text(figures.cds.value),
                wording.cds_text(figures.cds) if figures.rating else "",
            ),
        ]
    )


def _models(pack: Pack, results: Results) -> Table:
    now, tenor = _at(results.curves, pack.horizon), formats.tenor(pack.horizon)
    maturity = results.snapshot.issuer.maturity
    names = [
        Paragraph(formats.model_label(key), STRONG if key == pack.lead_model else BODY)
        for key in now.index
    ]
    columns = [TableColumn("Model", names, True), column(f"{tenor} PD", now["pd"], formats.percent)]
    if results.stressed is not None:
        stressed = _at(results.stressed, pack.horizon)["pd"]
        columns.append(column(f"Stressed {tenor} PD", stressed, formats.percent))
    columns += [
        column(f"{tenor} model spread", now["spread"], formats.basis_points),
        column("Asset volatility", now["asset_volatility"], lambda each: formats.share(each, 2)),
        column("Distance (sd)", now["distance_sd"], formats.number),
        TableColumn("Calibration", [_status(fit) for fit in results.fits[pack.horizon].values()]),
    ]
    if maturity != pack.horizon:
        heading = f"PD at maturity, {formats.years(maturity)}"
        columns.insert(-1, column(heading, _at(results.curves, maturity)["pd"], formats.percent))
    return Table(columns)


def _status(fit: Fit) -> Paragraph:
    if not fit.converged:
        return Paragraph("No fit", MARK)
    return Paragraph(f"Converged, {formats.count(fit.step_count, 'step')}")
