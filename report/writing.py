"""The formats that a pack can be written in."""

from importlib import import_module
from typing import NamedTuple

from analysis.progress import Progress, no_progress
from data.errors import InputError

from .pack import Pack

_OFFICE = "application/vnd.openxmlformats-officedocument"


class FileFormat(NamedTuple):
    label: str
    media_type: str
    writer: str  # a module that is imported on use, because its library is slow to load


FORMATS = {
    "pdf": FileFormat("PDF", "application/pdf", ".pdf.writer"),
    "pptx": FileFormat("PowerPoint", f"{_OFFICE}.presentationml.presentation", ".slides.writer"),
    "xlsx": FileFormat("Excel", f"{_OFFICE}.spreadsheetml.sheet", ".workbook.writer"),
}


def write_pack(pack: Pack, format: str, progress: Progress = no_progress) -> bytes:
    if format not in FORMATS:
        raise InputError(f"A pack cannot be written as {format!r}.", f"Use {', '.join(FORMATS)}.")
    return import_module(FORMATS[format].writer, __package__).write(pack, progress)
