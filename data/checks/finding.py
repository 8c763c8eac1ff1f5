"""A warning from the data checks."""

from dataclasses import dataclass, field

from data.issuers.issuer import Repair
from data.notices import Notice


@dataclass(frozen=True)
class Finding(Notice):
    """A notice with a repair that the analyst can accept."""

    repair: Repair = field(kw_only=True)
