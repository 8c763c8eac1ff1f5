"""The page that ranks the issuers."""

import pandas as pd

from analysis.evidence import wording
from analysis.ranking import ended_caveat, live, mixed_inputs, ranking_summary
from analysis.ranking_columns import ranking_columns
from analysis.wording import formats
from analysis.wording.explanations import FIGURE_ROLES
from analysis.wording.formats import EMPIRICAL
from report.pack import Pack
from report.ranking import MOST_PRINTED_ROWS, is_printed
from report.theme import HEADING, LABEL, LEAD, MARK, NOTE, STRONG, WARNING, TextStyle

from .blocks import Block, CellStyle, Paragraph, Section, Table, TableColumn, declared_columns
from .cells import OUTSIDE_MARK, empirical_text, rating_text, short_label
from .provenance import facts, scenario_in_words

_LONGEST_NOTE = 600


def ranking_page(pack: Pack) -> Section:
    ranking = pack.ranking
    blocks: list[Block] = []
    if live(ranking)["pd"].isna().all():
        why_none = ranking_summary(ranking, pack.settings, pack.horizon, pack.lead)
        blocks.append(Paragraph(why_none, LEAD))
    blocks.append(Paragraph(FIGURE_ROLES))
    blocks += [Paragraph(warning, WARNING) for warning in mixed_inputs(ranking)]

    has_page = ranking["issuer"].isin(pack.names_with_pages)
    shown = ranking[is_printed(ranking, pack.names_with_pages)]
    if len(shown) < len(ranking):
        cut = f"These are the first {MOST_PRINTED_ROWS}, and any other that has a page."
        blocks.append(Paragraph(f"{cut} The workbook has all {len(ranking):,}."))
    if not has_page.all():
        blocks.append(Paragraph("The notes on issuers without a page are in the workbook.", NOTE))

    notes = [
        Paragraph(formats.shortened(note, _LONGEST_NOTE), NOTE) for note in ranking_notes(pack)
    ]
    current, ended = live(shown), shown[shown["ended"]]
    if not current.empty:
        blocks.append(Table(_columns(pack, current, ended=False), notes))
    if not ended.empty:
        caveats = [Paragraph(ended_caveat(pack.settings), NOTE)]
        if current.empty:
            caveats += notes
        blocks.append(Paragraph("Ended histories", HEADING))
        blocks.append(Table(_columns(pack, ended, ended=True), caveats))
    return Section("Ranking", _subtitle(pack), blocks)


def _subtitle(pack: Pack) -> str:
    if pack.lead == EMPIRICAL:
        figure = "empirical default probability (PD)"
    else:
        model = formats.model_label(pack.lead)
        figure = f"{pack.settings.measure} default probability (PD) under {model}"
    return facts(
        f"{formats.count(len(pack.ranking), 'issuer')} by {formats.tenor(pack.horizon)} {figure}",
        f"as of {pack.settings.as_of}" if pack.settings.as_of else "",
    )


def ranking_notes(pack: Pack, has_marks: bool = True) -> list[str]:
    """List the notes beneath the ranking. The workbook's numbers carry no marks to explain."""
    on_the_order = []
    if pack.lead == EMPIRICAL:
        on_the_order.append("Equal PDs rank by their score.")
    if pack.scenario:
        on_the_order.append(f"Stressed by {scenario_in_words(pack.scenario)}.")
    on_the_order.append(
        "Each issuer's notes give its warnings, and the reason for a missing figure."
    )

    on_the_evidence = [
        "The empirical PD is estimated from the defaults of issuers with such scores: see Evidence."
    ]
    if pack.settings.own_fit:
        on_the_evidence.append(f"It is from {formats.lowered(wording.source(pack.settings))}.")
    if has_marks and any(figures.outside for figures in pack.ranking["figures"]):
        on_the_evidence.append(f"{OUTSIDE_MARK} marks an issuer that lies outside that evidence.")

    notes = [" ".join(on_the_order), " ".join(on_the_evidence)]
    if pack.settings.real_world:
        notes.append(wording.real_world_finding())
    return notes


def _columns(pack: Pack, rows: pd.DataFrame, ended: bool) -> list[TableColumn]:
    columns = ranking_columns(rows, pack.settings, pack.scale, pack.horizon, pack.lead, ended)
    without = [] if any(rows["rating"]) else ["rating"]
    years = wording.horizon_for(pack.horizon)
    for_print = rows.assign(
        title=list(map(_title, rows["title"], rows["simulated"])),
        marked_empirical_pd=[empirical_text(figures, years) for figures in rows["figures"]],
        implied_rating=rows["figures"].map(rating_text),
        grade=rows["grade"].map(short_label),
        rating=rows["rating"].map(short_label),
    )
    styles: dict[str, CellStyle] = {
        "rank": LABEL,
        "marked_empirical_pd": STRONG,
        f"pd_{pack.lead}": STRONG,
        "warning_count": _warning_style,
    }
    return declared_columns(columns.of("pack", without), for_print, styles)


def _title(title: str, is_simulated: bool) -> str:
    title = short_label(title, 120)
    return f"{title} (simulated)" if is_simulated else title


def _warning_style(count: int) -> TextStyle:
    return MARK if count else LABEL
