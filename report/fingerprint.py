"""A short code for the inputs of a pack, so that two packs can be told apart."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from data.issuers.history import History
from data.rates.curve import Curve
from data.scenario import Scenario

from .agenda import Agenda


def fingerprint(
    agenda: Agenda,
    ranked: Sequence[str],
    scenario: Scenario | None,
    lead: str,
    horizons: Sequence[float],
) -> str:
    """Hash every input that can change a figure.

    Labels are blanked one by one, so a field that is added later counts until it is blanked here.
    """
    book, settings, meeting = agenda.book, agenda.book.dated_settings, agenda.watchlist.meeting
    issuers = sorted(book.issuers, key=lambda issuer: issuer.name)
    inputs = (
        [replace(issuer, comment="", recommendation="", sources=()) for issuer in issuers],
        sorted(ranked),
        replace(settings, window=settings.rows, models=tuple(sorted(settings.models))),
        replace(book.scale, source=""),
        book.thresholds,
        agenda.watchlist.since,
        (meeting.reported(book.names), meeting.totals, agenda.departed) if meeting else None,
        _portfolio_inputs(agenda) if agenda.portfolio else None,
        replace(scenario, name="") if scenario else None,
        lead,
        horizons,
    )
    digest = hashlib.sha256(json.dumps(_for_json(inputs)).encode()).hexdigest()
    return "-".join(digest[start : start + 4] for start in range(0, 16, 4))


def _portfolio_inputs(agenda: Agenda) -> tuple[object, ...]:
    book = agenda.book
    positions = tuple(replace(position, place="") for position in book.holdings.positions)
    return (
        replace(book.holdings, positions=positions, source=""),
        book.matches,
        {name: override.pd for name, override in book.overrides.items()},
        book.losses,
        replace(agenda.options, since=None),
    )


def _for_json(value: Any) -> Any:
    """Turn a value into JSON's types, in a way that saving and reopening a book cannot change."""
    # The commonest types come first, because a large book has about a million values.
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, date):
        return str(value)
    if isinstance(value, (float, int, np.number)):
        return float(value) + 0.0  # a saved 5 reopens as 5.0, and −0.0 is 0.0
    if isinstance(value, (list, tuple)):
        return [_for_json(each) for each in value]
    if isinstance(value, dict):
        return _for_json(sorted(value.items()))
    if isinstance(value, History):
        return value.digest
    if isinstance(value, Curve):
        return value.figures_digest
    kind: type = type(value)
    if names := _field_names(kind):
        return {name: _for_json(getattr(value, name)) for name in names}
    return str(value)


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()
