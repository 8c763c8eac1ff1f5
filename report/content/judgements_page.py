"""Every override and debt adjustment, with when it was made and by whom."""

from analysis.wording import formats
from report.pack import Pack

from .blocks import Paragraph, Section, Table, TableColumn


def judgements_page(pack: Pack) -> Section:
    headings = ("Issuer", "What", "Set to", "Before", "Reason", "When", "Who")
    rows = [
        (
            each.title,
            each.kind,
            each.shown,
            each.before,
            each.reason,
            str(each.when or ""),
            each.who,
        )
        for each in pack.judgements
    ]
    columns = [
        TableColumn(
            heading,
            [Paragraph(formats.shortened(text, 300) or formats.MISSING) for text in texts],
            is_prose=True,
        )
        for heading, texts in zip(headings, zip(*rows, strict=True), strict=True)
        if any(texts)
    ]
    subtitle = "The analyst's own figures in this pack, and overrides that were lately removed"
    return Section("Overrides and adjustments", subtitle, [Table(columns)])
