"""What a pack says. The PDF and the slides both show this, and the workbook shares its notes."""

from report.pack import Pack

from .assumptions import assumptions
from .blocks import Document
from .evidence_page import evidence_page
from .issuer_page import issuer_page
from .provenance import footer, simulated_mark
from .summary import summary


def document(pack: Pack) -> Document:
    issuer_pages = (issuer_page(pack, entry) for entry in pack.entries)
    sections = [summary(pack), *issuer_pages, evidence_page(pack), assumptions(pack)]
    return Document(pack.title, footer(pack), simulated_mark(pack), sections)
