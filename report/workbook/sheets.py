"""The workbook's sheets in their order, and those that cover the whole pack."""

from analysis.backtest.validation import figures_table
from analysis.backtest.verdict import study_verdict
from analysis.ranking import ended_caveat, live, mixed_inputs
from analysis.ranking_columns import ranking_columns
from analysis.wording import formats
from analysis.wording.explanations import FIGURE_ROLES, LIMITS
from report.content.evidence_page import evidence_notes
from report.content.provenance import settings_in_words
from report.content.ranking_page import ranking_notes
from report.pack import Pack

from .agenda_sheets import agenda_sheets
from .issuer_sheets import issuer_sheets
from .table import EXCEL_RATE, Quantity, Sheet, declared_sheet, plain_sheet


def sheets(pack: Pack) -> list[Sheet]:
    """List the sheets. Programs may find one by its place, so a new one goes last."""
    return [
        *_rankings(pack),
        *issuer_sheets(pack),
        _settings(pack),
        plain_sheet("Limits", ("Limit of the method", "Explanation"), LIMITS),
        _evidence(pack),
        *agenda_sheets(pack),
    ]


def _rankings(pack: Pack) -> list[Sheet]:
    """Make the ranking's sheet, and one more if some histories have ended."""
    inputs = pack.ranking, pack.settings, pack.scale, pack.horizon, pack.lead
    notes = ranking_notes(pack, has_marks=False)
    remarks = [
        FIGURE_ROLES,
        *mixed_inputs(pack.ranking),
        *notes,
        f"The spread is {formats.model_label(pack.lead_model)}'s, and no market spread. The "
        "default-rate equivalent is the band whose historical default rate is nearest to its PD. "
        "The implied rating is the better guide.",
    ]
    columns = ranking_columns(*inputs).of("workbook")
    ended = pack.ranking[pack.ranking["ended"]]
    if ended.empty:
        return [declared_sheet("Ranking", columns, pack.ranking, remarks)]

    remarks.append(f"Not ranked: {formats.listing(ended['title'])}. See Ended histories.")
    ended_columns = ranking_columns(*inputs, ended=True).of("workbook")
    ended_remarks = [ended_caveat(pack.settings), *notes]
    return [
        declared_sheet("Ranking", columns, live(pack.ranking), remarks),
        declared_sheet("Ended histories", ended_columns, ended, ended_remarks),
    ]


def _settings(pack: Pack) -> Sheet:
    """List the settings as the pack words them, but with a number or a date where there is one."""
    settings = pack.settings
    numbers = {
        "As-of date": settings.as_of,
        "Window": Quantity(settings.rows, '0" rows"'),
        "Reporting lag": Quantity(settings.reporting_lag_days, '0" days"'),
        "Horizon": Quantity(pack.horizon, '[=1]0" year";General" years"'),
    }
    if not settings.rate_curves:
        numbers["Risk-free rate"] = Quantity(settings.rate, EXCEL_RATE)
    rows = [
        (setting.title, numbers.get(setting.title, setting.value), setting.meaning)
        for setting in settings_in_words(pack)
    ]
    return plain_sheet("Settings", ("Setting", "Value", "Meaning"), rows)


def _evidence(pack: Pack) -> Sheet:
    rows = []
    for topic, texts in evidence_notes(pack).items():
        rows += [(topic, text) for text in texts]
    rows.append(("What it found", study_verdict(1.0)))
    for row in figures_table().itertuples():
        finding = f"{row.Test}: {row.Result}. Baseline: {row.Baseline}. Sample: {row.Sample}."
        rows.append((row.Figure, finding))
    return plain_sheet("Evidence", ("Topic", "Finding"), rows)
