"""From the borrowers in the holdings to their listed shares, and from those to issuers."""

from .companies import Companies, Share
from .download import Outcome, download, fetch
from .kept import companies, save_contact, saved_companies, saved_contact
from .proposals import Proposal, propose

__all__ = [
    "Companies",
    "Outcome",
    "Proposal",
    "Share",
    "companies",
    "download",
    "fetch",
    "propose",
    "save_contact",
    "saved_companies",
    "saved_contact",
]
