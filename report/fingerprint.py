"""A short code for the inputs of a pack, so that two packs can be told apart."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from numbers import Real
from typing import Any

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
    """Labels are left out by name, so a field that is added later counts unless it is listed."""
    book, settings, meeting = agenda.book, agenda.book.dated_settings, agenda.watchlist.meeting
    in_order = sorted(book.issuers, key=lambda issuer: issuer.name)
    inputs = (
        [replace(issuer, comment="", recommendation="", sources=()) for issuer in in_order],
        sorted(ranked),
        replace(settings, window=settings.rows, models=tuple(sorted(settings.models))),
        replace(book.scale, source=""),
        book.thresholds,
        agenda.watchlist.since,
        meeting and (meeting.reported(book.names), meeting.totals, agenda.departed),
        _portfolio(agenda) if agenda.portfolio else None,
        scenario and replace(scenario, name=""),
        lead,
        horizons,
    )
    digest = hashlib.sha256(json.dumps(_plain(inputs)).encode()).hexdigest()
    return "-".join(digest[start : start + 4] for start in range(0, 16, 4))


def _portfolio(agenda: Agenda) -> Any:
    book = agenda.book
    positions = tuple(replace(each, place="") for each in book.holdings.positions)
    return (
        replace(book.holdings, positions=positions, source=""),
        book.matches,
        {name: each.pd for name, each in book.overrides.items()},
        book.losses,
        replace(agenda.options, since=None),
    )


def _plain(value: Any) -> Any:
    if isinstance(value, History):
        return value.digest
    if isinstance(value, Curve):
        return value.figures_digest
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return _plain(sorted(value.items()))
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, Real):
        return float(value) + 0.0  # a saved 5 reopens as 5.0, and −0.0 is 0.0
    return None if value is None else str(value)
