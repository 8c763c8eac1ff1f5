"""Jumpcredit: structural default models with jumps, for credit analysts.

    import jumpcredit as jc

    book = jc.sample()  # or jc.load(caps, issuers="debt.csv", exposures="holdings.xlsx")
    book.pds(horizons=[1, 5])

`help(book)` lists its tables, charts and files, and `help(jc.load)` the settings.
`jumpcredit.engine` has the models alone.
"""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

__version__ = "1.3.0"
__all__ = ["Book", "JumpcreditError", "JumpcreditWarning", "load", "sample"]

if TYPE_CHECKING:
    from api.notebook import Book, JumpcreditError, JumpcreditWarning, load, sample
else:
    # They are loaded when first used, so that the engine and the commands start without them.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(".api.notebook", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, *(name for name in globals() if name.startswith("__"))]


class _Alias(Loader):
    """In a checkout, makes `jumpcredit.engine` the very module that the source calls `engine`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, plain = name.partition(".")
        # `python -m` needs the code of a `__main__`, which is run and not kept.
        if package != __name__ or not plain or plain.endswith("__main__"):
            return None
        # A user's own `engine.py` may hide ours, which then loads under its long name alone.
        top = plain.partition(".")[0]
        found = find_spec(top)
        if not found or Path(found.origin or "").resolve() != _ROOT / top / "__init__.py":
            return None
        spec = find_spec(plain)
        return spec and ModuleSpec(name, self, is_package=bool(spec.submodule_search_locations))

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(module.__name__.partition(".")[2])


# In the wheel this file is `jumpcredit/__init__.py`, and every module has its long name alone.
if not __package__:
    _ROOT = Path(__file__).resolve().parent
    __path__ = [str(_ROOT)]
    sys.meta_path.insert(0, _Alias())
