"""Puts the top-level folders under the one name `jumpcredit` in the wheel.

The source says `from data.errors import ...`, which every editor and type checker follows in a
plain checkout. An install must not claim names such as `data`, so its copy of that line says
`from jumpcredit.data.errors import ...`. Nothing else differs.
"""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDERS = ("analysis", "api", "cli", "data", "engine", "pages", "report", "ui")
_IMPORT = re.compile(rf"^( *from )(?=({'|'.join(FOLDERS)})(\.\w+)* import )", re.MULTILINE)


class OneName(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._copies = TemporaryDirectory()
        root = Path(self.root)
        sources = [root / "app.py", *(p for each in FOLDERS for p in (root / each).rglob("*.py"))]
        texts = {each.relative_to(root).as_posix(): each.read_text("utf-8") for each in sources}
        texts["__init__.py"] = (root / "jumpcredit.py").read_text("utf-8")
        texts["py.typed"] = ""  # which tells editors to trust the annotations
        for number, (place, text) in enumerate(texts.items()):
            copy = Path(self._copies.name, str(number))
            copy.write_text(_IMPORT.sub(r"\1jumpcredit.", text), "utf-8")
            build_data["force_include"][str(copy)] = place

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._copies.cleanup()
