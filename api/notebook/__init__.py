"""The names that `jumpcredit` offers. They and their arguments are a promise; see docs/api.md."""

from .book import Book
from .loading import load, sample
from .messages import JumpcreditError, JumpcreditWarning

__all__ = ["Book", "JumpcreditError", "JumpcreditWarning", "load", "sample"]
