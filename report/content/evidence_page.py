"""One page on why the figures from evidence can be believed, and how far."""

import pandas as pd

from analysis.backtest import level, verdict
from analysis.backtest.results import our_study
from analysis.backtest.validation import figures_table
from analysis.evidence import wording
from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from analysis.wording.styles import STYLES
from report.pack import Pack
from report.theme import BODY, HEADING, LEAD, MUTED, WARNING

from .blocks import Chart, Charts, Line, Paragraph, Section, Table, TableColumn
from .charts import probability_axis

_IN_USE = "This pack's empirical PDs"


def evidence_page(pack: Pack) -> Section:
    study = our_study().at(1.0)
    table = figures_table().drop(columns="Sample")
    columns = [
        TableColumn(
            name, [*map(Paragraph, table[name])], is_prose=name in ("Figure", "Test", "Baseline")
        )
        for name in table
    ]
    shown = [*pack.settings.models, EMPIRICAL]
    charts = [
        _chart(
            "Did it rank the defaults first?",
            study.comparable(study.power),
            shown,
            ("share", "Forecasts, riskiest first"),
            ("caught", "Defaults caught"),
        ),
        _chart(
            "Was the level right?",
            study.comparable(study.buckets),
            shown,
            ("predicted", "Predicted 1-year PD"),
            ("observed", "Observed default rate"),
        ),
    ]
    answer = verdict.study_verdict(1.0)
    side = [
        Paragraph(text, style)
        for topic, texts in evidence_notes(pack).items()
        for text, style in (
            (topic, HEADING),
            *((each, WARNING if topic == _IN_USE else BODY) for each in texts),
        )
    ]
    subtitle = "How each figure did on data that it was not fitted on"
    return Section(
        "Evidence", subtitle, [Paragraph(answer, LEAD), Table(columns), Charts(charts)], side
    )


def evidence_notes(pack: Pack) -> dict[str, list[str]]:
    later = level.our_level(1.0)
    own = f"{wording.source(pack.settings)}. The rest of this page is about our study."
    return {
        **({_IN_USE: [own]} if pack.settings.own_fit else {}),
        "Our study of US listed firms": [verdict.scope(our_study().at(1.0).accuracy)],
        "Its limits": [f"{wording.study_caveat()} Europe is untested."],
        "Empirical PD": [
            wording.PD_MEANING,
            level.record(later),
        ],
        "Implied rating": [wording.RATING_MEANING],
        "Typical CDS": [wording.CDS_MEANING],
        "Model spread": [wording.SPREAD_MEANING],
    }


def _chart(
    title: str, table: pd.DataFrame, models: list[str], x: tuple[str, str], y: tuple[str, str]
) -> Chart:
    """`x` and `y` are a column and its axis title."""
    table = table[table["model"].isin(models)]
    lines = [
        Line(
            formats.model_label(model),
            rows[x[0]].tolist(),
            rows[y[0]].tolist(),
            **STYLES[model]._asdict(),
            width=1.25,
            marker_size=3,
        )
        for model, rows in table.groupby("model", sort=False)
    ]
    axis = probability_axis([*table[x[0]], *table[y[0]]])
    diagonal = Line("Equal", [0, axis.high], [0, axis.high], MUTED, "longdash", width=0.75)
    return Chart(title, axis._replace(title=x[1]), axis._replace(title=y[1]), [*lines, diagonal])
