"""Brings the manifest of a format 1 book, or of one of its undo steps, up to today's fields."""

from typing import Any

import msgspec

from data.notices import Kind

_DEBT_PREFIX = "Debt and details: "
# Format 1 had no word for these units, and recorded them as the source of a figure called "Unit".
_UNIT_SOURCES = {
    "Whole units": "units",
    "Lakhs": "lakhs",
    "Crores": "crores",
    "Trillions": "trillions",
}


def from_format_1(manifest: bytes) -> bytes:
    """A format 1 manifest with today's fields. Raises ValueError if it is not laid out as one."""
    content = msgspec.json.decode(manifest)
    try:
        for issuer in content["book"].get("issuers", ()):
            issuer["notes"] = [_typed(note) for note in issuer.get("notes", ())]
            _take_unit_from_sources(issuer)
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError("its issuers are not laid out as in format 1") from error
    return msgspec.json.encode(content)


def _typed(note: str) -> dict[str, Any]:
    """A note as a notice. Format 1 kept only the text, so all of it counts as the cause."""
    cause = note.removeprefix(_DEBT_PREFIX)
    return {"kind": Kind.SOURCE_NOTE, "cause": cause, "on_debt": cause != note}


def _take_unit_from_sources(issuer: dict[str, Any]) -> None:
    for source in list(issuer.get("sources", ())):
        if source["figure"] == "Unit" and source["origin"] in _UNIT_SOURCES:
            issuer["sources"].remove(source)
            # A unit that the analyst chose later won over the recorded one.
            issuer["unit"] = issuer.get("unit") or _UNIT_SOURCES[source["origin"]]
