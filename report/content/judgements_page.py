"""Every override and debt adjustment, with when it was made and by whom."""

from report.judgements import JUDGEMENT_COLUMNS, judgement_rows
from report.pack import Pack

from .blocks import Section, Table, prose_column
from .cells import short_label

_LONGEST_CELL = 300


def judgements_page(pack: Pack) -> Section:
    rows = judgement_rows(pack.judgements)
    columns = []
    for column in JUDGEMENT_COLUMNS.of("pack"):
        texts = [column.format.text(value) if value else "" for value in column.values(rows)]
        if any(texts):
            cells = [short_label(text, _LONGEST_CELL) for text in texts]
            columns.append(prose_column(column.pack, cells))
    subtitle = "The analyst's own figures in this pack, and overrides that were lately removed"
    return Section("Overrides and adjustments", subtitle, [Table(columns)])
