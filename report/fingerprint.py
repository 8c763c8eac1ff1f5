"""A short code for the inputs of a pack, so that two packs can be told apart."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from numbers import Real
from typing import Any

from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.rates.curve import Curve
from data.reference.ratings import RatingScale
from data.scenario import Scenario
from data.settings import Settings


def fingerprint(
    issuers: Sequence[Issuer],
    settings: Settings,
    scale: RatingScale,
    scenario: Scenario | None,
    lead: str,
    horizons: Sequence[float],
) -> str:
    """Labels are left out by name, so a field that is added later counts unless it is listed."""
    in_order = sorted(issuers, key=lambda issuer: issuer.name)
    inputs = (
        [replace(issuer, comment="", sources=()) for issuer in in_order],
        replace(settings, window=settings.rows, models=tuple(sorted(settings.models))),
        replace(scale, source=""),
        scenario and replace(scenario, name=""),
        lead,
        horizons,
    )
    digest = hashlib.sha256(json.dumps(_plain(inputs)).encode()).hexdigest()
    return "-".join(digest[start : start + 4] for start in range(0, 16, 4))


def _plain(value: Any) -> Any:
    if isinstance(value, History):
        return value.digest
    if isinstance(value, Curve):
        return value.figures_digest
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, Real):
        return float(value) + 0.0  # a saved 5 reopens as 5.0, and −0.0 is 0.0
    return None if value is None else str(value)
