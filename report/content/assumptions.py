"""The last page: the settings, the sources and the limits of the method."""

from analysis.wording.explanations import LIMITS
from report.pack import Pack
from report.theme import HEADING, STRONG, SUBHEADING

from .blocks import Block, Paragraph, Section, Table, prose_column
from .provenance import describe_sources, settings_in_words

_METHOD = (
    "Method: Aguilar, Pesci and James (2021), A structural approach to default modelling with "
    "pure jump processes"
)


def assumptions_page(pack: Pack) -> Section:
    settings = settings_in_words(pack)
    columns = [
        prose_column("Setting", [setting.title for setting in settings], STRONG),
        prose_column("Value", [setting.value for setting in settings]),
        prose_column("Meaning", [setting.meaning for setting in settings]),
    ]
    main: list[Block] = [Table(columns)]
    if pack.entries:
        main.append(Paragraph("Data sources", HEADING))
        main += [Paragraph(text) for text in _sources(pack)]

    side = [Paragraph("Limits of the method", HEADING)]
    for limit, explanation in LIMITS:
        side += [Paragraph(limit, SUBHEADING), Paragraph(explanation)]
    return Section("Assumptions and limits", _METHOD, main, side)


def _sources(pack: Pack) -> list[str]:
    """Describe each set of sources once, naming the issuers that share it."""
    titles_by_sources: dict[str, list[str]] = {}
    for entry in pack.entries:
        titles = titles_by_sources.setdefault(describe_sources(entry.issuer), [])
        titles.append(entry.ranking_row["title"])
    if len(titles_by_sources) == 1:
        return [f"{sources}." for sources in titles_by_sources]
    return [
        f"Sources for {', '.join(titles)}. {sources}."
        for sources, titles in titles_by_sources.items()
    ]
