"""The committee pack.

`pack` gathers the figures: the whole book's from `agenda`, and an issuer's from `results`.
`content` words them once, and `layout` places that on pages, which `pdf` and `slides` only draw.
`workbook` makes the Excel file.
"""

from .pack import Pack, build_pack
from .writing import FORMATS, write_pack

__all__ = ["FORMATS", "Pack", "build_pack", "write_pack"]
