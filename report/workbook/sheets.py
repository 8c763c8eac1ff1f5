"""What the workbook holds: the pack's inputs and results as numbers."""

import textwrap
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from analysis.backtest.validation import figures_table
from analysis.backtest.verdict import study_verdict
from analysis.evidence.default_rates import HORIZONS
from analysis.evidence.wording import horizon_for
from analysis.ranking import ended_caveat, live, mixed_inputs
from analysis.scoring import sampling_band
from analysis.scoring.scores import fit_maturity
from analysis.wording import formats, rates
from analysis.wording.columns import EXCEL_AMOUNT, EXCEL_PROBABILITY, EXCEL_SHARE
from analysis.wording.explanations import FIGURE_ROLES, LIMITS
from data.reference.ratings import STANDARD_SCALE
from report.content.charts import BAND_NAME
from report.content.evidence_page import evidence_notes
from report.content.notes import notes
from report.content.provenance import choices, sources_of
from report.content.ranking_page import ranking_notes
from report.pack import Pack, Results

from .agenda_sheets import agenda_sheets
from .table import ISSUER, Field, Quantity, Record, Sheet

_DECIMAL, _PRECISE = "0.00", "0.0000"
_POINTS = "+0.00;-0.00;0.00"
_CELL_LENGTH = 2000  # about what the tallest row can show
_KEPT_COLUMNS = (
    "The spread is {}'s, and no market spread. The default-rate equivalent is the band "
    "whose historical default rate is nearest to its PD. The implied rating is the better guide."
)

_COMPANY = Field("Company", "company")
_MODEL = Field("Model", "model", to_cell=formats.model_label)
_AS_OF = Field("As of", "as_of", to_cell=lambda day: date.fromisoformat(day) if day else None)
_SPREAD = Field("Spread (bp)", "spread", "#,##0.0", lambda spread: 1e4 * spread)
_MARKET_CAP, _DEBT = (
    Field("Market cap", "market_cap", EXCEL_AMOUNT),
    Field("Debt", "debt", EXCEL_AMOUNT),
)
_ASSETS = Field("Assets", "asset_value", EXCEL_AMOUNT)
_VOLATILITY = Field("Asset volatility", "asset_volatility", EXCEL_SHARE)
_DISTANCE = Field("Distance (sd)", "distance_sd", _DECIMAL)
_RATE = Field("Risk-free rate", "rate", "0.00##%")
_REASON = Field("Reason for a missing figure", "message")


def sheets(pack: Pack) -> list[Sheet]:
    scored = [entry.results for entry in pack.entries if entry.results]
    return [
        *_rankings(pack),
        _term_structures(pack, scored),
        _history(pack, scored),
        _parameters(pack, scored),
        _notes(pack),
        _inputs(pack),
        _market_caps(scored),
        _sources(pack),
        _settings(pack),
        _limits(),
        _evidence(pack),
        *agenda_sheets(pack),  # last, since programs may find the others by their place
    ]


def _stressed(pack: Pack) -> list[Field]:
    return [Field("Stressed PD", "stressed_pd", EXCEL_PROBABILITY)] if pack.scenario else []


def _rankings(pack: Pack) -> Iterator[Sheet]:
    tenor = formats.tenor(pack.horizon)
    fields = [
        ISSUER,
        Field("Rank", "rank"),
        _COMPANY,
        *(
            Field(f"{formats.model_label(key)} {tenor} PD", f"pd_{key}", EXCEL_PROBABILITY)
            for key in pack.settings.models
        ),
        *_stressed(pack),
        Field("1-month change (pp)", "change_1m", _POINTS, lambda change: 100 * change),
        Field("3-month change (pp)", "change_3m", _POINTS, lambda change: 100 * change),
        _SPREAD,
        Field(
            "Default-rate equivalent",
            f"pd_{pack.lead_model}",
            to_cell=lambda p: pack.scale.equivalent(p, pack.horizon),
        ),
        Field("Agency rating", "rating"),
        Field("Leverage", "leverage", EXCEL_SHARE),
        _AS_OF,
        Field("Warnings", "notes", to_cell=len),
        *_evidence_fields(pack),
        Field(
            "Rank, changes and stress are of",
            "issuer",
            to_cell=lambda _: formats.model_label(pack.lead),
        ),
    ]
    remarks = [FIGURE_ROLES, *mixed_inputs(pack.ranking), *ranking_notes(pack, has_marks=False)]
    remarks.append(_KEPT_COLUMNS.format(formats.model_label(pack.lead_model)))
    ended = pack.ranking[pack.ranking["ended"]]
    if not ended.empty:
        remarks.append(f"Not ranked: {formats.listing(ended['title'])}. See Ended histories.")
    yield Sheet("Ranking", fields, live(pack.ranking).to_dict("records"), remarks)
    if not ended.empty:
        fields = [field for field in fields if field.key != "rank"]
        remarks = [ended_caveat(pack.settings), *ranking_notes(pack, has_marks=False)]
        yield Sheet("Ended histories", fields, ended.to_dict("records"), remarks)


def _empirical(pack: Pack, horizon: float, end: int = 0) -> Field:
    """The value, or the low or high end of its range."""
    floor = max(figures.resolution for figures in pack.ranking["figures"])
    rate_format = f'[<{floor:f}]"<{100 * floor:g}%";0.0%' if floor else EXCEL_SHARE
    heading = f"Empirical {formats.tenor(horizon)} PD{('', ', low', ', high')[end]}"
    return Field(heading, "figures", rate_format, lambda each: each.pd_at(horizon)[end])


def _evidence_fields(pack: Pack) -> list[Field]:
    def cds(end: int) -> Field:
        heading = f"Typical CDS{('', ', low', ', high')[end]} (bp)"
        return Field(heading, "figures", "#,##0", lambda each: 1e4 * each.cds[end])

    return [
        *(_empirical(pack, horizon, end) for horizon in HORIZONS for end in range(3)),
        Field("Implied rating", "implied_rating"),
        *map(cds, range(3)),
        Field("Outside the evidence", "figures", to_cell=lambda each: ", ".join(each.outside)),
        *[Field("Grade", "grade")] * (pack.scale != STANDARD_SCALE),
    ]


def _term_structures(pack: Pack, scored: Sequence[Results]) -> Sheet:
    fields = [
        ISSUER,
        _MODEL,
        Field("Horizon (years)", "horizon"),
        Field("PD", "pd", EXCEL_PROBABILITY),
        Field(f"{BAND_NAME}, low", "pd_low", EXCEL_PROBABILITY),
        Field(f"{BAND_NAME}, high", "pd_high", EXCEL_PROBABILITY),
        *_stressed(pack),
        _SPREAD,
        _ASSETS,
        Field("Debt value", "debt_value", EXCEL_AMOUNT),
        _VOLATILITY,
        Field("Drift", "drift", EXCEL_SHARE),
        _DISTANCE,
        Field("Log distance", "distance_to_default", "0.000"),
        Field("Recovery", "recovery", EXCEL_SHARE),
        _REASON,
        _RATE,
    ]
    records = []
    for each in scored:
        curves = each.curves
        if each.stressed is not None:
            message = curves["message"].where(curves["message"] != "", each.stressed["message"])
            curves = curves.assign(stressed_pd=each.stressed["pd"], message=message)
        records += curves.to_dict("records")
    remark = f"The {BAND_NAME} is {formats.model_label(pack.lead_model)}'s. {sampling_band.CAVEAT}"
    return Sheet("Term structures", fields, records, [remark])


def _history(pack: Pack, scored: Sequence[Results]) -> Sheet:
    probability = Field(f"{formats.tenor(pack.horizon)} PD", "pd", EXCEL_PROBABILITY)
    fields = [ISSUER, _MODEL, Field("Date", "date"), probability, _MARKET_CAP, _DEBT, _REASON]
    fields += [_RATE, _empirical(pack, horizon_for(pack.horizon)), _COMPANY]
    records = []
    for each in scored:
        figures = each.history["date"].map(each.empirical_history.set_index("date")["figures"])
        rows = each.history.assign(figures=figures, company=each.snapshot.issuer.company)
        records += rows.to_dict("records")
    return Sheet("History", fields, records)


def _parameters(pack: Pack, scored: Sequence[Results]) -> Sheet:
    models = pack.settings.model_types
    symbols = dict.fromkeys(each.symbol for model in models for each in model.parameters())
    fields = [
        ISSUER,
        _MODEL,
        Field("Maturity of the fit (years)", "maturity"),
        *(Field(symbol, symbol, _PRECISE) for symbol in symbols),
        _ASSETS,
        Field("Steps", "steps"),
        Field("Calibration", "status"),
    ]
    meanings = [
        f"{model.label}: "
        + "; ".join(f"{each.symbol}, {each.meaning}" for each in model.parameters())
        for model in models
    ]
    return Sheet("Parameters", fields, [r for each in scored for r in _fits(each)], meanings)


def _fits(results: Results) -> Iterator[Record]:
    # One fit can serve several horizons.
    fits = {(key, fit.maturity): fit for at in results.fits.values() for key, fit in at.items()}
    for (key, maturity), fit in sorted(fits.items()):
        record = {"issuer": results.snapshot.issuer.name, "model": key, "maturity": maturity}
        record |= {"steps": fit.step_count, "status": fit.message or "Converged"}
        if fit.converged:
            symbols = (each.symbol for each in fit.model_type.parameters())
            record |= dict(zip(symbols, fit.parameter_values, strict=True))
            record["asset_value"] = fit.firm.asset_value
        yield record


def _notes(pack: Pack) -> Sheet:
    rows = []
    for entry in pack.entries:
        found = [("Not scored", entry.assessment.without_remedy().message)]
        found.append(("Recommendation", entry.issuer.recommendation))
        found += [(note.topic, note.text) for note in notes(pack, entry)]
        rows += [
            (entry.issuer.name, topic, part, entry.issuer.company)
            for topic, text in found
            for part in textwrap.wrap(text, _CELL_LENGTH, break_on_hyphens=False)
        ]
    others = pack.ranking[~pack.ranking["issuer"].isin([each.issuer.name for each in pack.entries])]
    rows += [
        (r.issuer, "Warnings", text, r.company) for r in others.itertuples() for text in r.notes
    ]
    return _plain("Notes", ("Issuer", "Topic", "Note", "Company"), rows)


def _inputs(pack: Pack) -> Sheet:
    fields = [
        ISSUER,
        _COMPANY,
        Field("Sector", "sector"),
        Field("Currency", "currency"),
        Field("Unit", "unit"),
        _MARKET_CAP,
        _DEBT,
        Field("Of which adjustment", "debt_adjustment", EXCEL_AMOUNT),
        Field("Maturity (years)", "maturity"),
        Field("Drift set by the analyst", "drift", EXCEL_SHARE),
        Field("Window from", "first"),
        _AS_OF,
        Field("Rows", "rows"),
        Field("Rows a year", "frequency"),
        Field("Simulated", "simulated", to_cell=lambda simulated: "Yes" if simulated else "No"),
        Field("Basis of the debt", "basis"),
        _RATE._replace(heading=f"Risk-free rate of the {formats.tenor(pack.horizon)} PD"),
        Field("Source of the rate", "rate_source"),
    ]
    records = []
    for entry in pack.entries:
        record = {**vars(entry.issuer), **entry.standing}
        if snapshot := entry.assessment.snapshot:
            record |= {"first": snapshot.dates[0].item(), "rows": len(snapshot.dates)}
            record |= {"frequency": snapshot.periods_per_year, "basis": snapshot.debt.basis}
            maturity = fit_maturity(entry.issuer, pack.horizon, pack.settings)
            record["rate"] = snapshot.rates.at(maturity)
            record["rate_source"] = rates.origin(snapshot.rates, [maturity])
        records.append(record)
    return Sheet("Inputs", fields, records)


def _market_caps(scored: Sequence[Results]) -> Sheet:
    fields, days = [Field("Date", "date")], dict[date, dict[Any, Any]]()
    for position, snapshot in enumerate(each.snapshot for each in scored):
        fields.append(Field(snapshot.issuer.name, position, EXCEL_AMOUNT))
        for day, value in zip(snapshot.dates.tolist(), snapshot.market_caps.tolist(), strict=True):
            days.setdefault(day, {"date": day})[position] = value
    remark = "The window that each issuer is calibrated on, after any accepted repairs."
    return Sheet("Market caps", fields, [days[day] for day in sorted(days)], [remark])


def _sources(pack: Pack) -> Sheet:
    rows = [
        (entry.issuer.name, source.figure, source.dated, source.origin)
        for entry in pack.entries
        for source in sources_of(entry.issuer)
    ]
    return _plain("Sources", ("Issuer", "Figure", "Dated", "Source"), rows)


def _settings(pack: Pack) -> Sheet:
    settings = pack.settings
    numbers = {
        "As-of date": settings.as_of,
        "Risk-free rate": Quantity(settings.rate, "0.00##%"),
        "Window": Quantity(settings.rows, '0" rows"'),
        "Reporting lag": Quantity(settings.reporting_lag_days, '0" days"'),
        "Horizon": Quantity(pack.horizon, '[=1]0" year";General" years"'),
    }
    if settings.rate_curves:
        del numbers["Risk-free rate"]
    rows = [(title, numbers.get(title, value), meaning) for title, value, meaning in choices(pack)]
    return _plain("Settings", ("Setting", "Value", "Meaning"), rows)


def _limits() -> Sheet:
    return _plain("Limits", ("Limit of the method", "Explanation"), LIMITS)


def _evidence(pack: Pack) -> Sheet:
    rows = [(topic, text) for topic, texts in evidence_notes(pack).items() for text in texts]
    rows.append(("What it found", study_verdict(1.0)))
    rows += [
        (row.Figure, f"{row.Test}: {row.Result}. Baseline: {row.Baseline}. Sample: {row.Sample}.")
        for row in figures_table().itertuples()
    ]
    return _plain("Evidence", ("Topic", "Finding"), rows)


def _plain(name: str, headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> Sheet:
    fields = [Field(heading, position) for position, heading in enumerate(headings)]
    return Sheet(name, fields, [dict(enumerate(row)) for row in rows])
