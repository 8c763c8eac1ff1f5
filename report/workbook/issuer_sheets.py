"""The sheets with the inputs and the results of the issuers that have a page."""

import textwrap
from collections.abc import Sequence
from datetime import date

from analysis.evidence.wording import horizon_for
from analysis.ranking_columns import excel_empirical_pd
from analysis.scoring import sampling_band
from analysis.scoring.scores import fit_maturity
from analysis.wording import formats, rates
from analysis.wording.columns import EXCEL_AMOUNT, EXCEL_PROBABILITY, EXCEL_SHARE
from report.content.charts import BAND_NAME
from report.content.notes import notes
from report.content.provenance import sources_of
from report.pack import Entry, Pack
from report.results import Results

from .table import EXCEL_RATE, ISSUER, Field, Record, Sheet, plain_sheet

_LONGEST_CELL = 2000  # about as many characters as the tallest row can show

_COMPANY = Field("Company", "company")
_MODEL = Field("Model", "model", to_cell=formats.model_label)
_MARKET_CAP = Field("Market cap", "market_cap", EXCEL_AMOUNT)
_DEBT = Field("Debt", "debt", EXCEL_AMOUNT)
_ASSETS = Field("Assets", "asset_value", EXCEL_AMOUNT)
_RATE = Field("Risk-free rate", "rate", EXCEL_RATE)
_REASON = Field("Reason for a missing figure", "message")


def issuer_sheets(pack: Pack) -> list[Sheet]:
    scored = [entry.results for entry in pack.entries if entry.results]
    return [
        _term_structures(pack, scored),
        _history(pack, scored),
        _parameters(pack, scored),
        _notes(pack),
        _inputs(pack),
        _market_caps(scored),
        _sources(pack),
    ]


def _term_structures(pack: Pack, scored: Sequence[Results]) -> Sheet:
    fields = [
        ISSUER,
        _MODEL,
        Field("Horizon (years)", "horizon"),
        Field("PD", "pd", EXCEL_PROBABILITY),
        Field(f"{BAND_NAME}, low", "pd_low", EXCEL_PROBABILITY),
        Field(f"{BAND_NAME}, high", "pd_high", EXCEL_PROBABILITY),
    ]
    if pack.scenario:
        fields.append(Field("Stressed PD", "stressed_pd", EXCEL_PROBABILITY))
    fields += [
        Field("Spread (bp)", "spread", "#,##0.0", to_cell=lambda spread: 1e4 * spread),
        _ASSETS,
        Field("Debt value", "debt_value", EXCEL_AMOUNT),
        Field("Asset volatility", "asset_volatility", EXCEL_SHARE),
        Field("Drift", "drift", EXCEL_SHARE),
        Field("Distance (sd)", "distance_sd", "0.00"),
        Field("Log distance", "distance_to_default", "0.000"),
        Field("Recovery", "recovery", EXCEL_SHARE),
        _REASON,
        _RATE,
    ]
    records = []
    for results in scored:
        curves, stressed = results.curves, results.stressed
        if stressed is not None:
            message = curves["message"].where(curves["message"] != "", stressed["message"])
            curves = curves.assign(stressed_pd=stressed["pd"], message=message)
        records += curves.to_dict("records")
    remark = f"The {BAND_NAME} is {formats.model_label(pack.lead_model)}'s. {sampling_band.CAVEAT}"
    return Sheet("Term structures", fields, records, [remark])


def _history(pack: Pack, scored: Sequence[Results]) -> Sheet:
    years = horizon_for(pack.horizon)
    fields = [
        ISSUER,
        _MODEL,
        Field("Date", "date"),
        Field(f"{formats.tenor(pack.horizon)} PD", "pd", EXCEL_PROBABILITY),
        _MARKET_CAP,
        _DEBT,
        _REASON,
        _RATE,
        Field(
            f"Empirical {formats.tenor(years)} PD",
            "figures",
            excel_empirical_pd(pack.ranking),
            to_cell=lambda figures: figures.pd_at(years).value,
        ),
        _COMPANY,
    ]
    records = []
    for results in scored:
        figures_by_date = results.empirical_history.set_index("date")["figures"]
        rows = results.history.assign(
            figures=results.history["date"].map(figures_by_date),
            company=results.snapshot.issuer.company,
        )
        records += rows.to_dict("records")
    return Sheet("History", fields, records)


def _parameters(pack: Pack, scored: Sequence[Results]) -> Sheet:
    symbols, meanings = [], []
    for model in pack.settings.model_types:
        parameters = model.parameters()
        symbols += [each.symbol for each in parameters]
        explained = "; ".join(f"{each.symbol}, {each.meaning}" for each in parameters)
        meanings.append(f"{model.label}: {explained}")
    fields = [
        ISSUER,
        _MODEL,
        Field("Maturity of the fit (years)", "maturity"),
        *(Field(symbol, symbol, "0.0000") for symbol in dict.fromkeys(symbols)),
        _ASSETS,
        Field("Steps", "steps"),
        Field("Calibration", "status"),
    ]
    records = []
    for results in scored:
        records += _fit_records(results)
    return Sheet("Parameters", fields, records, meanings)


def _fit_records(results: Results) -> list[Record]:
    """List each of an issuer's fits once, though one may serve several horizons."""
    distinct = {}
    for by_model in results.fits.values():
        for model, fit in by_model.items():
            distinct[model, fit.maturity] = fit

    records: list[Record] = []
    for (model, maturity), fit in sorted(distinct.items()):
        record = {
            "issuer": results.snapshot.issuer.name,
            "model": model,
            "maturity": maturity,
            "steps": fit.step_count,
            "status": fit.message or "Converged",
        }
        if fit.converged:
            symbols = [each.symbol for each in fit.model_type.parameters()]
            record.update(zip(symbols, fit.parameter_values, strict=True))
            record["asset_value"] = fit.firm.asset_value
        records.append(record)
    return records


def _notes(pack: Pack) -> Sheet:
    """List the notes of the issuers that have a page, and then the warnings of all others."""
    rows = []
    for entry in pack.entries:
        issuer = entry.issuer
        texts = [
            ("Not scored", entry.assessment.without_remedy().message),
            ("Recommendation", issuer.recommendation),
        ]
        texts += [(note.topic, note.text) for note in notes(pack, entry)]
        for topic, text in texts:
            parts = textwrap.wrap(text, _LONGEST_CELL, break_on_hyphens=False)
            rows += [(issuer.name, topic, part, issuer.company) for part in parts]

    has_page = pack.ranking["issuer"].isin(pack.names_with_pages)
    for other in pack.ranking[~has_page].itertuples():
        rows += [(other.issuer, "Warnings", text, other.company) for text in other.notes]
    return plain_sheet("Notes", ("Issuer", "Topic", "Note", "Company"), rows)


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
        Field("Window from", "first_date"),
        Field("As of", "as_of"),
        Field("Rows", "rows"),
        Field("Rows a year", "rows_a_year"),
        Field("Simulated", "simulated"),
        Field("Basis of the debt", "basis"),
        Field(f"Risk-free rate of the {formats.tenor(pack.horizon)} PD", "rate", EXCEL_RATE),
        Field("Source of the rate", "rate_source"),
    ]
    return Sheet("Inputs", fields, [_input_record(pack, entry) for entry in pack.entries])


def _input_record(pack: Pack, entry: Entry) -> Record:
    issuer, snapshot = entry.issuer, entry.assessment.snapshot
    record = {
        "issuer": issuer.name,
        "company": issuer.company,
        "sector": issuer.sector,
        "currency": issuer.currency,
        "unit": issuer.unit,
        "debt_adjustment": issuer.debt_adjustment,
        "maturity": issuer.maturity,
        "drift": issuer.drift,
        "simulated": "Yes" if issuer.simulated else "No",
    }
    if snapshot is None:
        return record
    maturity = fit_maturity(issuer, pack.horizon, pack.settings)
    return record | {
        "market_cap": snapshot.market_cap,
        "debt": snapshot.debt.amount,
        "first_date": snapshot.dates[0].item(),
        "as_of": snapshot.as_of,
        "rows": len(snapshot.dates),
        "rows_a_year": snapshot.periods_per_year,
        "basis": snapshot.debt.basis,
        "rate": snapshot.rates.at(maturity),
        "rate_source": rates.origin(snapshot.rates, [maturity]),
    }


def _market_caps(scored: Sequence[Results]) -> Sheet:
    """Make a row a date and a column an issuer. A column's key is its number, as names are free."""
    fields = [Field("Date", "date")]
    caps_by_day: dict[date, dict[int, float]] = {}
    for number, results in enumerate(scored):
        snapshot = results.snapshot
        fields.append(Field(snapshot.issuer.name, number, EXCEL_AMOUNT))
        for day, cap in zip(snapshot.dates.tolist(), snapshot.market_caps.tolist(), strict=True):
            caps_by_day.setdefault(day, {})[number] = cap
    records: list[Record] = [caps_by_day[day] | {"date": day} for day in sorted(caps_by_day)]
    remark = "The window that each issuer is calibrated on, after any accepted repairs."
    return Sheet("Market caps", fields, records, [remark])


def _sources(pack: Pack) -> Sheet:
    rows = [
        (entry.issuer.name, source.figure, source.dated, source.origin)
        for entry in pack.entries
        for source in sources_of(entry.issuer)
    ]
    return plain_sheet("Sources", ("Issuer", "Figure", "Dated", "Source"), rows)
