"""Total liabilities stand in for the debt only where a table has no borrowings at all."""

from collections.abc import Mapping
from dataclasses import replace

from data.issuers.issuer import Issuer
from data.reading.contents import Details


def without_stand_ins(
    before: Mapping[str, Issuer], after: Mapping[str, Issuer], details: Mapping[str, Details]
) -> dict[str, Issuer]:
    """In dated statements that give others' borrowings, an issuer with none may just have none.

    On its liabilities it would look riskier than its peers, so it keeps its default point.
    """
    sheets = ((each.origin, sheet) for each in details.values() for sheet in each.balance_sheets)
    origins = {origin for origin, sheet in sheets if sheet.period_end and any(sheet.amounts[:3])}
    return {
        name: replace(issuer, default_point=before.get(name, Issuer).default_point)
        for name, issuer in after.items()
        if issuer.default_point == "liabilities"
        and name in details
        and details[name].origin in origins
    }
