"""Which warnings about an issuer's data keep it from being called clear."""

from analysis.scoring.assessment import Assessment
from data.notices import Kind, Notice

# These say how a figure was made, and put no doubt on the issuer's data.
_REMARKS = (Kind.SOURCE_NOTE, Kind.KEPT, Kind.REPAIRED, Kind.ASSUMED_CURVE)


def doubts(assessment: Assessment) -> list[Notice]:
    return [each for each in _about_the_data(assessment) if not _is_blank_debt_line(each)]


def first_to_check(assessment: Assessment, is_clear: bool) -> str:
    """The title of the first warning that a reader should look into, or "" if there is none."""
    # A blank line of debt can only lower a PD, so it matters only to an issuer that is clear.
    warnings = _about_the_data(assessment) if is_clear else doubts(assessment)
    return warnings[0].kind.title if warnings else ""


def _about_the_data(assessment: Assessment) -> list[Notice]:
    return [each for each in assessment.warnings if each.kind not in _REMARKS]


def _is_blank_debt_line(warning: Notice) -> bool:
    """Most firms leave a line of debt blank when they have none of it."""
    return warning.kind is Kind.INCOMPLETE_DEBT and not warning.on_debt
