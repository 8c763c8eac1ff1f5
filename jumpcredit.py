"""Jumpcredit: structural default models with jumps, for credit analysts."""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

__version__ = "1.3.0"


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
