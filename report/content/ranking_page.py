"""The ranking."""

import pandas as pd

from analysis.evidence import wording
from analysis.evidence.figures import Figures
from analysis.ranking import empirical_writer, ended_caveat, live, mixed_inputs, ranking_summary
from analysis.wording import formats
from analysis.wording.explanations import FIGURE_ROLES
from analysis.wording.formats import EMPIRICAL
from data.reference.ratings import STANDARD_SCALE
from report.pack import Pack
from report.theme import BODY, HEADING, LABEL, LEAD, MARK, NOTE, STRONG, WARNING

from .blocks import Block, Paragraph, Section, Table, TableColumn, column
from .provenance import facts, scenario_in_words

OUTSIDE = " ¹"  # a dagger after a rating would read as a plus
_MOST_ROWS = 100


def ranking_page(pack: Pack) -> Section:
    subtitle = facts(
        f"{formats.count(len(pack.ranking), 'issuer')} by {formats.tenor(pack.horizon)} "
        f"{'empirical' if pack.lead == EMPIRICAL else pack.settings.measure} "
        "default probability (PD)"
        + f" under {formats.model_label(pack.lead)}"
        * (pack.lead != EMPIRICAL),
        f"as of {pack.settings.as_of}" if pack.settings.as_of else "",
    )
    flags = [Paragraph(flag, WARNING) for flag in mixed_inputs(pack.ranking)]
    notes = [Paragraph(formats.shortened(note, 600), NOTE) for note in ranking_notes(pack)]
    blocks: list[Block] = [Paragraph(FIGURE_ROLES), *flags]
    if live(pack.ranking)["pd"].isna().all():
        why = ranking_summary(pack.ranking, pack.settings, pack.horizon, pack.lead)
        blocks.insert(0, Paragraph(why, LEAD))
    has_page = pack.ranking["issuer"].isin([entry.issuer.name for entry in pack.entries])
    shown = pack.ranking[has_page | (pack.ranking.index < _MOST_ROWS)]
    if len(shown) < len(pack.ranking):
        cut = f"These are the first {_MOST_ROWS}, and any other that has a page."
        blocks.append(Paragraph(f"{cut} The workbook has all {len(pack.ranking):,}."))
    if not has_page.all():
        blocks.append(Paragraph("The notes on issuers without a page are in the workbook.", NOTE))
    current, ended = live(shown), shown[shown["ended"]]
    if not current.empty:
        blocks.append(Table(_columns(pack, current), notes))
    if not ended.empty:
        caveats = [Paragraph(ended_caveat(pack.settings), NOTE), *notes * current.empty]
        blocks += [Paragraph("Ended histories", HEADING), Table(_columns(pack, ended), caveats)]
    return Section("Ranking", subtitle, blocks)


def ranking_notes(pack: Pack, has_marks: bool = True) -> list[str]:
    stress = f"Stressed by {scenario_in_words(pack.scenario)}. " if pack.scenario else ""
    outside = has_marks and any(each.outside for each in pack.ranking["figures"])
    return [
        "Equal PDs rank by their score. " * (pack.lead == EMPIRICAL)
        + stress
        + "Each issuer's notes give its warnings, and the reason for a missing figure.",
        "The empirical PD is estimated from the defaults of issuers with such scores: see Evidence."
        + f" It is from {formats.lowered(wording.source(pack.settings))}."
        * bool(pack.settings.own_fit)
        + f"{OUTSIDE} marks an issuer that lies outside that evidence." * outside,
        *[wording.real_world_finding()] * pack.settings.real_world,
    ]


def rating_text(figures: Figures) -> str:
    return figures.rating + OUTSIDE * bool(figures.outside) if figures.rating else formats.MISSING


def empirical_text(figures: Figures, horizon: float) -> str:
    return wording.pd_text(figures, horizon) + OUTSIDE * bool(figures.pd_outside)


def label(text: str, most: int = 20) -> str:
    return formats.shortened(text, most) or formats.MISSING


def _columns(pack: Pack, rows: pd.DataFrame) -> list[TableColumn]:
    marks = rows["simulated"].map({True: " (simulated)", False: ""})
    names = [
        Paragraph(label(title, 120) + mark)
        for title, mark in zip(rows["title"], marks, strict=True)
    ]
    columns = [TableColumn("Issuer", names, is_prose=True)]
    if rows["ended"].any():
        columns.append(column("Last date", rows["as_of"]))
    else:
        columns.insert(0, column("#", rows["rank"], lambda rank: formats.number(rank, 0), LABEL))
    years = wording.horizon_for(pack.horizon)
    heading = f"Empirical {formats.tenor(years)} PD"
    empirical = [column(heading, rows["figures"], lambda each: empirical_text(each, years), STRONG)]
    if pack.scale != STANDARD_SCALE:
        empirical.append(column("Grade", rows["grade"], label))
    models = [
        column(
            formats.model_label(key),
            rows[f"pd_{key}"],
            formats.percent,
            STRONG if key == pack.lead else BODY,
        )
        for key in pack.settings.models
    ]
    # The stressed PD and the changes stand beside the figure that they belong to.
    leading, write = (
        (empirical, empirical_writer(rows)) if pack.lead == EMPIRICAL else (models, formats.percent)
    )
    whose = formats.model_label(pack.lead)
    if pack.scenario:
        leading.append(column(f"{whose}, stressed", rows["stressed_pd"], write))
    leading.append(column(f"{whose}, 1-month change", rows["change_1m"], formats.points))
    leading.append(column(f"{whose}, 3-month change", rows["change_3m"], formats.points))
    return [
        *columns,
        *empirical,
        *models,
        column("Implied rating", rows["figures"], rating_text),
        *[column("Agency rating", rows["rating"], label)] * any(rows["rating"]),
        TableColumn("Warnings", [_warnings(len(notes)) for notes in rows["notes"]]),
    ]


def _warnings(count: int) -> Paragraph:
    return Paragraph(f"▲ {count}", MARK) if count else Paragraph("none", LABEL)
