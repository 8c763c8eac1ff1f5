"""What a pack says. The PDF and the slides both show this, and the workbook shares its notes."""

from report.pack import Pack

from .agenda_page import agenda_page
from .assumptions import assumptions_page
from .blocks import Document
from .evidence_page import evidence_page
from .issuer_page import issuer_page
from .judgements_page import judgements_page
from .portfolio_page import portfolio_page
from .provenance import footer, simulated_mark
from .ranking_page import ranking_page
from .ratings_page import FEWEST_POINTS, ratings_page


def document(pack: Pack) -> Document:
    sections = [agenda_page(pack)]
    if pack.agenda.portfolio:
        sections.append(portfolio_page(pack, pack.agenda.portfolio))
    if len(pack.agenda.ratings.measured) >= FEWEST_POINTS:
        sections.append(ratings_page(pack.agenda.ratings))
    sections.append(ranking_page(pack))
    sections += [issuer_page(pack, entry) for entry in pack.entries]
    if pack.judgements:
        sections.append(judgements_page(pack))
    sections += [evidence_page(pack), assumptions_page(pack)]
    return Document(pack.title, footer(pack), simulated_mark(pack), sections)
