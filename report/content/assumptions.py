"""The last page: the settings, the sources and the limits of the method."""

from analysis.wording.explanations import LIMITS
from report.pack import Pack
from report.theme import BODY, HEADING, STRONG, SUBHEADING

from .blocks import Paragraph, Section, Table, TableColumn
from .provenance import choices, describe_sources

_METHOD = (
    "Method: Aguilar, Pesci and James (2021), A structural approach to default modelling with "
    "pure jump processes"
)


def assumptions(pack: Pack) -> Section:
    headings = (("Setting", STRONG), ("Value", BODY), ("Meaning", BODY))
    columns = [
        TableColumn(heading, [Paragraph(text, style) for text in texts], is_prose=True)
        for (heading, style), texts in zip(headings, zip(*choices(pack), strict=True), strict=True)
    ]
    limits = [
        paragraph
        for limit, explanation in LIMITS
        for paragraph in (Paragraph(limit, SUBHEADING), Paragraph(explanation))
    ]
    side = [Paragraph("Limits of the method", HEADING), *limits]
    heading = [Paragraph("Data sources", HEADING)] if pack.entries else []
    sources = [*heading, *map(Paragraph, _sources(pack))]
    return Section("Assumptions and limits", _METHOD, [Table(columns), *sources], side)


def _sources(pack: Pack) -> list[str]:
    """Issuers with the same sources are named together."""
    users: dict[str, list[str]] = {}
    for entry in pack.entries:
        users.setdefault(describe_sources(entry.issuer), []).append(entry.standing["title"])
    if len(users) == 1:
        return [f"{sources}." for sources in users]
    return [f"Sources for {', '.join(names)}. {sources}." for sources, names in users.items()]
