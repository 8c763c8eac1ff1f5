"""The first page: the ranking."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from analysis.ranking import beyond_the_scale, ended_caveat, live, mixed_inputs, ranking_summary
from analysis.wording import formats
from analysis.wording.narrative import equivalent_caveat
from report.pack import Pack
from report.theme import BODY, HEADING, LABEL, LEAD, MARK, NOTE, STRONG, WARNING, TextStyle

from .blocks import Block, Column, Paragraph, Section, Table
from .provenance import facts, scenario_terms


def summary(pack: Pack) -> Section:
    subtitle = facts(
        f"{formats.count(len(pack.entries), 'issuer')} by {formats.tenor(pack.horizon)} "
        f"{pack.settings.measure} default probability (PD)",
        f"as of {pack.settings.as_of}" if pack.settings.as_of else "",
    )
    answer = Paragraph(ranking_summary(pack.ranking, pack.settings, pack.horizon, pack.lead), LEAD)
    flags = [Paragraph(flag, WARNING) for flag in mixed_inputs(pack.ranking)]
    notes = [Paragraph(formats.shortened(note, 600), NOTE) for note in ranking_notes(pack)]
    blocks: list[Block] = [answer, *flags]
    current, ended = live(pack.ranking), pack.ranking[pack.ranking["ended"]]
    if not current.empty:
        blocks.append(Table(_columns(pack, current), notes))
    if not ended.empty:
        caveats = [Paragraph(ended_caveat(pack.settings), NOTE), *notes * current.empty]
        blocks += [Paragraph("Ended histories", HEADING), Table(_columns(pack, ended), caveats)]
    return Section(pack.title, subtitle, blocks)


def ranking_notes(pack: Pack) -> list[str]:
    stress = f" Stressed by {scenario_terms(pack.scenario)}." if pack.scenario else ""
    figures = ["rank", *["stressed PD"] * bool(pack.scenario), "changes", "spread", "equivalent"]
    return [
        f"The {formats.listing(figures)} are under {formats.model_label(pack.lead)}.{stress} "
        "Each issuer's notes give its warnings, and the reason for a missing figure.",
        beyond_the_scale(pack.scale, pack.horizon) or equivalent_caveat(pack.settings, pack.scale),
    ]


def label(text: str, most: int = 20) -> str:
    return formats.shortened(text, most) or formats.MISSING


def _columns(pack: Pack, rows: pd.DataFrame) -> list[Column]:
    def column(
        heading: str, key: str, write: Callable[[Any], str], style: TextStyle = BODY
    ) -> Column:
        return Column(heading, [Paragraph(write(value), style) for value in rows[key]])

    issuers = (pack.entries[position].issuer for position in rows.index)
    names = [Paragraph(label(formats.issuer_name(issuer), 120)) for issuer in issuers]
    columns = [Column("Issuer", names, is_words=True)]
    if rows["ended"].any():
        columns.append(column("Last date", "as_of", str))
    else:
        columns.insert(0, column("#", "rank", lambda rank: formats.number(rank, 0), LABEL))
    if any(rows["company"]):
        companies = column("Company", "company", lambda name: label(name, 120), LABEL)
        columns.append(companies._replace(is_words=True))
    for key in pack.settings.models:
        style = STRONG if key == pack.lead else BODY
        columns.append(column(formats.model_label(key), f"pd_{key}", formats.percent, style))
    if pack.scenario:
        columns.append(column("Stressed", "stressed_pd", formats.percent))
    return [
        *columns,
        column("1-month change", "change_1m", formats.points),
        column("3-month change", "change_3m", formats.points),
        column("Spread", "spread", formats.basis_points),
        column("Default-rate equivalent", "equivalent", label),
        column("Agency rating", "rating", label),
        Column("Warnings", [_warnings(len(notes)) for notes in rows["notes"]]),
    ]


def _warnings(count: int) -> Paragraph:
    return Paragraph(f"▲ {count}", MARK) if count else Paragraph("none", LABEL)
