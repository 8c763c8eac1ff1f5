"""An issuer made ready for fitting: its snapshot and warnings, or the reason that it has none."""

from dataclasses import dataclass, replace
from functools import cached_property

from data.checks.window import check
from data.errors import NotScorable
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot, take_snapshot
from data.notices import Notice
from data.settings import Settings


@dataclass(frozen=True)
class Assessment:
    issuer: Issuer
    settings: Settings
    snapshot: Snapshot | None
    reason: Notice | None = None

    @property
    def status(self) -> str:
        return self.reason.kind.value if self.reason else "ok"

    @property
    def message(self) -> str:
        return str(self.reason or "")

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        return tuple(check(self.snapshot, self.settings)) if self.snapshot else self.issuer.notes

    @property
    def notices(self) -> list[Notice]:
        """The reason and the warnings under the issuer's name, for a list of several issuers."""
        return [each.about(self.issuer.name) for each in (self.reason, *self.warnings) if each]

    def without_remedy(self) -> "Assessment":
        """For a date that the analyst did not choose, and so cannot change."""
        return replace(self, reason=replace(self.reason, remedy="")) if self.reason else self


def assess(issuer: Issuer, settings: Settings) -> Assessment:
    try:
        return Assessment(issuer, settings, take_snapshot(issuer, settings))
    except NotScorable as problem:
        return Assessment(issuer, settings, None, problem.notice)
