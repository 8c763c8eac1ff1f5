"""The formats that a pack can be written in."""

from importlib import import_module
from typing import NamedTuple

from analysis.progress import Progress, no_progress
from data.errors import InputError

from .pack import Pack

_OFFICE = "application/vnd.openxmlformats-officedocument"


class Format(NamedTuple):
    label: str
    media_type: str
    writer: str  # imported on use, because the writers' libraries are slow to load


FORMATS = {
    "pdf": Format("PDF", "application/pdf", ".pdf.writer"),
    "pptx": Format("PowerPoint", f"{_OFFICE}.presentationml.presentation", ".slides.writer"),
    "xlsx": Format("Excel", f"{_OFFICE}.spreadsheetml.sheet", ".workbook.writer"),
}


def write_pack(pack: Pack, format: str, progress: Progress = no_progress) -> bytes:
    if format not in FORMATS:
        raise InputError(f"A pack cannot be written as {format!r}.", f"Use {', '.join(FORMATS)}.")
    return import_module(FORMATS[format].writer, __package__).write(pack, progress)
