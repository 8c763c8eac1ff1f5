"""The committee pack.

`pack` gathers the figures. `content` words them once, as `blocks`, and `layout` places those on
pages, which `pdf` and `slides` only draw. `sheets` and `workbook` make the Excel file.
"""

from .pack import Pack, build_pack
from .writing import FORMATS, write_pack

__all__ = ["FORMATS", "Pack", "build_pack", "write_pack"]
