"""One page on why the figures from evidence can be believed, and how far."""

from typing import NamedTuple

import pandas as pd

from analysis.backtest import level, verdict
from analysis.backtest.results import our_study
from analysis.backtest.validation import figures_table
from analysis.evidence import wording
from analysis.wording.formats import EMPIRICAL
from report.pack import Pack
from report.theme import BODY, HEADING, LEAD, WARNING

from .blocks import Block, Chart, Charts, Paragraph, Section, Table, figure_column, prose_column
from .charts import guide_line, model_line, probability_axis

_OWN_FIT_TOPIC = "This pack's empirical PDs"
_PROSE_COLUMNS = ("Figure", "Test", "Baseline")


class _Plotted(NamedTuple):
    """A column of the study's results, and the title of the axis that shows it."""

    column: str
    title: str


def evidence_page(pack: Pack) -> Section:
    study, models = our_study().at(1.0), [*pack.settings.models, EMPIRICAL]
    charts = [
        _chart(
            "Did it rank the defaults first?",
            study.comparable(study.power),
            models,
            x=_Plotted("share", "Forecasts, riskiest first"),
            y=_Plotted("caught", "Defaults caught"),
        ),
        _chart(
            "Was the level right?",
            study.comparable(study.buckets),
            models,
            x=_Plotted("predicted", "Predicted 1-year PD"),
            y=_Plotted("observed", "Observed default rate"),
        ),
    ]
    main: list[Block] = [
        Paragraph(verdict.study_verdict(1.0), LEAD),
        Paragraph(wording.pressure_record()),
        _tests(),
        Charts(charts),
    ]

    side = []
    for topic, texts in evidence_notes(pack).items():
        style = WARNING if topic == _OWN_FIT_TOPIC else BODY
        side.append(Paragraph(topic, HEADING))
        side += [Paragraph(text, style) for text in texts]
    return Section("Evidence", "How each figure did on data that it was not fitted on", main, side)


def evidence_notes(pack: Pack) -> dict[str, list[str]]:
    """Give the paragraphs that explain the evidence, by their heading."""
    notes = {}
    if pack.settings.own_fit:
        source = wording.source(pack.settings)
        notes[_OWN_FIT_TOPIC] = [f"{source}. The rest of this page is about our study."]
    return notes | {
        "Our study of US listed firms": [verdict.scope(our_study().at(1.0).accuracy)],
        "Its limits": [f"{wording.study_caveat()} Europe is untested for defaults."],
        "Empirical PD": [wording.PD_MEANING, level.record(level.our_level(1.0))],
        "Implied rating": [wording.RATING_MEANING],
        "Typical CDS": [wording.CDS_MEANING],
        "Model spread": [wording.SPREAD_MEANING],
    }


def _tests() -> Table:
    columns = []
    for heading, texts in figures_table().drop(columns="Sample").items():
        make_column = prose_column if heading in _PROSE_COLUMNS else figure_column
        columns.append(make_column(heading, texts))
    return Table(columns)


def _chart(title: str, results: pd.DataFrame, models: list[str], x: _Plotted, y: _Plotted) -> Chart:
    """Make a square chart with a line a model, and the diagonal."""
    results = results[results["model"].isin(models)]
    lines = []
    for model, rows in results.groupby("model", sort=False):
        line = model_line(model, rows[x.column].tolist(), rows[y.column].tolist())
        lines.append(line._replace(marker_size=3))
    axis = probability_axis([*results[x.column], *results[y.column]])
    lines.append(guide_line("Equal", [0, axis.high], [0, axis.high]))
    return Chart(title, axis._replace(title=x.title), axis._replace(title=y.title), lines)
