"""Which warnings about an issuer's data keep it from being called clear."""

from analysis.scoring.assessment import Assessment
from data.checks.finding import Finding
from data.notices import Kind, Notice

# These say how a figure was made, and put no doubt on the issuer's data.
_REMARKS = (Kind.SOURCE_NOTE, Kind.KEPT, Kind.REPAIRED, Kind.ASSUMED_CURVE)


def doubts(assessment: Assessment) -> list[Notice]:
    """The warnings that could hide a higher PD than the one that is shown."""
    warnings = _more_than_a_blank_line(assessment)
    return [each for each in warnings if not _can_only_overstate(each, assessment)]


def first_to_check(assessment: Assessment, is_clear: bool) -> str:
    """The title of the first warning that a reader should look into, or "" if there is none."""
    # A blank line of debt can only lower a PD, so it matters only to an issuer that is clear.
    warnings = _about_the_data(assessment) if is_clear else _more_than_a_blank_line(assessment)
    return warnings[0].kind.title if warnings else ""


def _about_the_data(assessment: Assessment) -> list[Notice]:
    return [each for each in assessment.warnings if each.kind not in _REMARKS]


def _more_than_a_blank_line(assessment: Assessment) -> list[Notice]:
    return [each for each in _about_the_data(assessment) if not _is_blank_debt_line(each)]


def _can_only_overstate(warning: Notice, assessment: Assessment) -> bool:
    """Whether the PD would be the same or lower once the matter was put right."""
    issuer, snapshot = assessment.issuer, assessment.snapshot
    if warning.kind is Kind.DOUBTFUL_DEBT and warning.on_debt:
        # Whatever the borrowings are, they are no more than the total liabilities in use.
        return issuer.default_point == "liabilities" and issuer.debt is None
    if warning.kind is Kind.BAD_TICK and isinstance(warning, Finding) and snapshot:
        # A bad tick adds volatility. Only on the last row does it also set the market cap.
        return warning.repair.last is not None and warning.repair.last < snapshot.as_of
    return False


def _is_blank_debt_line(warning: Notice) -> bool:
    """Most firms leave a line of debt blank when they have none of it."""
    return warning.kind is Kind.INCOMPLETE_DEBT and not warning.on_debt
