"""An issuer made ready for fitting: its snapshot and warnings, or the reason that it has none."""

from dataclasses import dataclass, replace
from functools import cached_property

from data.checks.finding import Finding
from data.checks.window import check
from data.errors import NotScorable
from data.issuers.issuer import Issuer, Repair
from data.issuers.notes import notes_in_force
from data.issuers.snapshot import Snapshot, take_snapshot
from data.notices import Kind, Notice
from data.settings import Settings

_ROUNDS_OF_REPAIR = 3  # one repair can bring another fault to light


@dataclass(frozen=True)
class Assessment:
    """An issuer on one date: the `snapshot` to fit, or the `reason` why there is none.

    `repairs` were made for this date alone. The snapshot has them, and `issuer` does not.
    """

    issuer: Issuer
    settings: Settings
    snapshot: Snapshot | None
    reason: Notice | None = None
    repairs: tuple[Repair, ...] = ()

    @property
    def status(self) -> str:
        return self.reason.kind.value if self.reason else "ok"

    @property
    def message(self) -> str:
        return str(self.reason or "")

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        if self.snapshot is None:
            return (*self.repair_notices, *notes_in_force(self.issuer, self.settings))
        return (*self.repair_notices, *check(self.snapshot, self.settings))

    @property
    def repair_notices(self) -> list[Notice]:
        return [Notice(Kind.REPAIRED, f"Repaired: {each.description}.") for each in self.repairs]

    @property
    def notices(self) -> list[Notice]:
        """The reason and the warnings under the issuer's name, for a list of several issuers."""
        return [each.about(self.issuer.name) for each in (self.reason, *self.warnings) if each]

    def without_remedy(self) -> "Assessment":
        """A copy whose reason gives no advice, for a date that the analyst did not choose."""
        return replace(self, reason=replace(self.reason, remedy="")) if self.reason else self


def assess(issuer: Issuer, settings: Settings) -> Assessment:
    assessment = _with_repairs(issuer, settings, ())
    if not settings.repair:
        return assessment
    for _ in range(_ROUNDS_OF_REPAIR):
        offered = _offered(assessment)
        if not offered:
            break
        assessment = _with_repairs(issuer, settings, (*assessment.repairs, *offered))
    return assessment


def _with_repairs(issuer: Issuer, settings: Settings, repairs: tuple[Repair, ...]) -> Assessment:
    repaired = replace(issuer, repairs=(*issuer.repairs, *repairs)) if repairs else issuer
    try:
        return Assessment(issuer, settings, take_snapshot(repaired, settings), None, repairs)
    except NotScorable as problem:
        return Assessment(issuer, settings, None, problem.notice, repairs)


def _offered(assessment: Assessment) -> list[Repair]:
    """The new repairs that the checks offer, except those that rest on rows after this date."""
    if not (snapshot := assessment.snapshot):
        return []
    repairs = (each.repair for each in assessment.warnings if isinstance(each, Finding))
    return [
        repair
        for repair in dict.fromkeys(repairs)
        if repair not in snapshot.issuer.repairs
        and (repair.first or snapshot.as_of) <= snapshot.as_of
    ]
