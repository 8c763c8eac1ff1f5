"""The formats that a pack can be written in."""

from importlib import import_module
from typing import NamedTuple

from jumpcredit.analysis.fitting import Progress, no_progress
from jumpcredit.data.errors import InputError

from .pack import Pack

_OFFICE = "application/vnd.openxmlformats-officedocument"


class Format(NamedTuple):
    label: str
    media_type: str
    writer: str  # imported on use, because the writers' libraries are slow to load


FORMATS = {
    "pdf": Format("PDF", "application/pdf", ".pdf"),
    "pptx": Format("PowerPoint", f"{_OFFICE}.presentationml.presentation", ".slides"),
    "xlsx": Format("Excel", f"{_OFFICE}.spreadsheetml.sheet", ".workbook"),
}


def write_pack(pack: Pack, format: str, progress: Progress = no_progress) -> bytes:
    if format not in FORMATS:
        raise InputError(f"A pack cannot be written as {format!r}. Use {', '.join(FORMATS)}.")
    return import_module(FORMATS[format].writer, __package__).write(pack, progress)
