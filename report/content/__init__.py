"""What a pack says. The PDF and the slides both show this, and the workbook shares its notes."""

from report.pack import Pack

from .agenda_page import agenda_page
from .assumptions import assumptions
from .blocks import Document
from .evidence_page import evidence_page
from .issuer_page import issuer_page
from .judgements_page import judgements_page
from .portfolio_page import portfolio_page
from .provenance import footer, simulated_mark
from .ranking_page import ranking_page


def document(pack: Pack) -> Document:
    portfolio = pack.agenda.portfolio
    sections = [
        agenda_page(pack),
        *([portfolio_page(pack, portfolio)] if portfolio else []),
        ranking_page(pack),
        *(issuer_page(pack, entry) for entry in pack.entries),
        *([judgements_page(pack)] if pack.judgements else []),
        evidence_page(pack),
        assumptions(pack),
    ]
    return Document(pack.title, footer(pack), simulated_mark(pack), sections)
