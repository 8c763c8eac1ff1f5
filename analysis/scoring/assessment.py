"""An issuer made ready for fitting: its snapshot and warnings, or the reason that it has none."""

from dataclasses import dataclass
from functools import cached_property

from data.checks.window import Finding, check
from data.errors import NotScorable
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot, take_snapshot
from data.settings import Settings


@dataclass(frozen=True)
class Assessment:
    issuer: Issuer
    settings: Settings
    snapshot: Snapshot | None
    status: str = "ok"
    message: str = ""

    @cached_property
    def findings(self) -> list[Finding]:
        if self.snapshot is None:
            return [Finding(note) for note in self.issuer.notes]
        return check(self.snapshot, self.settings)

    @property
    def warnings(self) -> list[str]:
        return [finding.message for finding in self.findings]


def assess(issuer: Issuer, settings: Settings) -> Assessment:
    try:
        return Assessment(issuer, settings, take_snapshot(issuer, settings))
    except NotScorable as problem:
        return Assessment(issuer, settings, None, problem.status, str(problem))
