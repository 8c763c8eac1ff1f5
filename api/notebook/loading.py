"""`load` and `sample`, which make a notebook's book."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias, get_args

import pandas as pd

from api import loading
from api.columns import LABEL_MEANINGS, column_choice
from api.inputs import Files, RatesFile, Stated
from api.sources import InMemory, Source
from data.books.sample import sample_book
from data.default_point import DefaultPoint
from data.errors import InputError
from data.issuers.units import UNITS, Unit
from data.reading import Overrides
from data.reading.answers import Choices, DateOrder, DecimalMark, label_choice
from data.reading.overrides import RATE_UNITS
from data.settings import Measure, TermStructure
from data.storage.book_file import SUFFIX, write_book
from engine.conventions import Kurtosis, MaturityClock

from . import arguments
from .book import Book
from .frames import parquet_of
from .messages import Notebook

Table: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series
Tables: TypeAlias = Table | Sequence[Table] | Mapping[str, Table]
ValueKind = Literal["market_cap", "price"]
ShareClasses = Literal["add", "apart"]

# The reader takes a suffix off a file's name, and must not take the "B" off "BRK.B".
_FRAME_SUFFIX = ".frame"


def load(
    *histories: Tables | Book,
    issuers: Tables | None = None,
    exposures: Tables | None = None,
    defaults: Tables | None = None,
    rates: Tables | None = None,
    as_of: str | date | None = None,
    only: str | Sequence[str] | None = None,
    debt: float | None = None,
    shares: float | None = None,
    maturity: float | None = None,
    default_point: DefaultPoint | None = None,
    drift: float | None = None,
    currency: str | None = None,
    unit: Unit | None = None,
    exchange_rates: Mapping[str, float] | None = None,
    repair: bool | None = None,
    models: str | Sequence[str] | None = None,
    rate: float | None = None,
    window: int | None = None,
    measure: Measure | None = None,
    kurtosis: Kurtosis | None = None,
    maturity_clock: MaturityClock | None = None,
    term_structure: TermStructure | None = None,
    reporting_lag: int | None = None,
    matches: Mapping[str, str] | None = None,
    lgd: float | None = None,
    correlation: float | None = None,
    in_currency: str | None = None,
    watch_at: float | None = None,
    alert_at: float | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    labels: Mapping[str, str] | None = None,
    amounts_in: Mapping[str, Unit] | None = None,
    value_kind: ValueKind | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    date_column: str | None = None,
    value_column: str | None = None,
    date_order: DateOrder | None = None,
    decimal_mark: DecimalMark | None = None,
    rates_unit: str | None = None,
    share_classes: ShareClasses | None = None,
    encoding: str | None = None,
) -> Book:
    """Read equity histories, debt and positions, and return a `Book`.

        book = load(caps, issuers="debt.csv", exposures="holdings.xlsx", as_of="2026-09-30")

    A table is a path, a DataFrame or a Series, and a list gives several. A dict gives frames names,
    which are read as the names of files are: `{"market caps": caps, "prices": prices}`. Whatever
    is left out is as a saved book has it, or else as the brackets below say.

    Tables
        histories: market caps or prices, such as a frame with dates as its index and an issuer a
            column. One of them may be a `Book`, or the path of a saved one.
        issuers: each issuer's debt, which may be dated, and its shares, ratings and other details.
        exposures: holdings or loans.
        defaults: issuers and their dates of default.
        rates: risk-free rates by date. The keys of a dict are currencies: `{"USD": "rates.csv"}`.

    Every issuer
        as_of: the date of the figures (the last in the histories).
        only: the names of the issuers to keep (all).
        debt, shares: the debt in the market cap's unit, and the share count for prices.
        maturity: years to the debt's maturity (1).
        default_point: what counts as the debt ("total").
        drift: a real-world drift, in place of the estimate.
        currency, unit: what the amounts are in, such as "EUR" and "millions". None is converted.
        exchange_rates: how much of a currency buys one US dollar, as in `{"JPY": 150}`.
        repair: whether to make the repairs that the data checks offer (False).

    Method
        models: of "merton", "neggamma", "negig" and "symvg" (all).
        rate: a flat risk-free rate, as a fraction (0).
        window: the rows to fit on (252, or 504 for real-world).
        measure: "risk-neutral" (the default) or "real-world".
        kurtosis: how daily kurtosis becomes yearly ("paper").
        maturity_clock: whether the debt falls due on one date ("rolling").
        term_structure: a fit for each horizon ("refit"), or a "single" one at the debt's maturity.
        reporting_lag: the days until dated debt is public (45).

    Positions and the watchlist
        matches: the issuer or parent of a position, as in `{"Acme Finance BV": "ACME"}`.
        lgd: for positions with none of their own (Basel's).
        correlation: one for all borrowers (Basel's).
        in_currency: of the totals (the one most held).
        watch_at, alert_at: the one-year empirical PDs at which those levels start (0.01, 0.05).

    Reading, where a table is ambiguous. The error names the argument that decides.
        columns: the header or headers of a field, as in `{"price": "PX"}`.
        labels: what a label among the positions means, as in `{"Product:TRS": "derivative"}`.
        amounts_in: a table's unit, by its name or its frame's argument: `{"issuers": "millions"}`.
        value_kind: whether the histories are each a "market_cap" or a "price".
        sheet, header_row, date_column, value_column: where the histories are.
        date_order, decimal_mark, encoding: how text is read.
        rates_unit: such as "percent", "fraction" or "bp".
        share_classes: whether to "add" a company's classes, or keep them "apart".

    It raises `JumpcreditError` for what cannot be used, and warns with `JumpcreditWarning`.
    """
    with Notebook() as caller:
        overrides = Overrides(
            columns=_columns(columns, caller),
            labels=_labels(labels),
            value_kind=arguments.choice("value_kind", value_kind, get_args(ValueKind)),
            sheet=arguments.text("sheet", sheet),
            header_row=arguments.whole_number("header_row", header_row, 1),
            date_column=arguments.text("date_column", date_column),
            value_column=arguments.text("value_column", value_column),
            date_order=arguments.choice("date_order", date_order, get_args(DateOrder)),
            decimal_mark=arguments.choice("decimal_mark", decimal_mark, get_args(DecimalMark)),
            share_classes=arguments.choice("share_classes", share_classes, get_args(ShareClasses)),
            encoding=arguments.text("encoding", encoding),
        )
        caller.answered = (*(overrides.columns or ()), *overrides.labels)
        stated = Stated(
            as_of=arguments.day("as_of", as_of),
            only=arguments.texts("only", only) or (),
            debt=arguments.number("debt", debt),
            shares=arguments.number("shares", shares),
            maturity=arguments.number("maturity", maturity),
            default_point=arguments.choice("default_point", default_point, get_args(DefaultPoint)),
            drift=arguments.number("drift", drift),
            currency=arguments.currency("currency", currency),
            unit=arguments.choice("unit", unit, UNITS),
            exchange_rate=_exchange_rates(exchange_rates),
            repair=arguments.switch("repair", repair),
            models=arguments.keywords("models", models),
            rate=arguments.number("rate", rate),
            window=arguments.whole_number("window", window, 1),
            measure=arguments.choice("measure", measure, get_args(Measure)),
            kurtosis=arguments.choice("kurtosis", kurtosis, get_args(Kurtosis)),
            maturity_clock=arguments.choice(
                "maturity_clock", maturity_clock, get_args(MaturityClock)
            ),
            term_structure=arguments.choice(
                "term_structure", term_structure, get_args(TermStructure)
            ),
            reporting_lag_days=arguments.whole_number("reporting_lag", reporting_lag, 0),
            match=_matches(matches),
            lgd=arguments.number("lgd", lgd),
            correlation=arguments.number("correlation", correlation),
            in_currency=arguments.currency("in_currency", in_currency),
            watch_at=arguments.number("watch_at", watch_at),
            alert_at=arguments.number("alert_at", alert_at),
        )
        of_histories = _sources("histories", histories)
        of_issuers, of_exposures = _sources("issuers", issuers), _sources("exposures", exposures)
        files = Files(
            of_histories,
            of_issuers,
            _sources("defaults", defaults),
            of_exposures,
            _rates(rates),
            overrides,
            _units(amounts_in, [*of_histories, *of_issuers, *of_exposures]),
            arguments.choice("rates_unit", rates_unit, RATE_UNITS),
        )
        loaded = loading.load(files, stated, caller)
        if not loaded.book.holdings.positions:  # whose losses need no histories
            loaded.require_usable(caller)
        loaded.warn(caller)
        return Book._of(loaded, caller.notes)


def sample() -> Book:
    """Return the dashboard's simulated book of ten issuers and their loans. It needs no file."""
    with Notebook() as caller:
        files = Files([InMemory(f"sample{SUFFIX}", write_book(sample_book()))])
        return Book._of(loading.load(files, Stated(), caller), ["It is simulated."])


def _sources(argument: str, given: object) -> list[Source]:
    """A frame with no name of its own takes the argument's, numbered if there are several."""
    tables = _listed(argument, given)
    sources = []
    for number, (name, table) in enumerate(tables, 1):
        unnamed = argument if len(tables) == 1 else f"{argument} {number}"
        sources.append(_source(argument, name or unnamed, table))
    return sources


def _listed(argument: str, given: object) -> list[tuple[str, object]]:
    """Each table with the name that a dict gave it, or ""."""
    if given is None:
        return []
    if isinstance(given, Mapping):
        named = arguments.pairs(argument, given)
        return [(name, table) for name, each in named for _, table in _listed(argument, each)]
    if isinstance(given, list | tuple):
        return [pair for each in given for pair in _listed(argument, each)]
    return [("", given)]


def _source(argument: str, name: str, table: object) -> Source:
    if isinstance(table, pd.DataFrame | pd.Series):
        return InMemory(name + _FRAME_SUFFIX, parquet_of(table, f"`{argument}`"))
    if isinstance(table, Book) and argument == "histories":
        return InMemory(name + SUFFIX, table._as_file())
    if isinstance(table, str | PathLike):
        return arguments.path(argument, table)
    raise arguments.refusal(argument, table, "a path, a pandas DataFrame or a Series")


def _rates(given: object) -> list[RatesFile]:
    tables = _listed("rates", given)
    currencies = [key and arguments.currency_item("rates", key) for key, _ in tables]
    sources = _sources("rates", [table for _, table in tables])
    return [RatesFile(*pair) for pair in zip(currencies, sources, strict=True)]


def _units(given: object, sources: list[Source]) -> list[tuple[Path, str]]:
    frames = {source.name for source in sources if isinstance(source, InMemory)}
    units: list[tuple[Path, str]] = []
    for key, unit in arguments.pairs("amounts_in", given):
        name = key + _FRAME_SUFFIX if key + _FRAME_SUFFIX in frames else key
        chosen = arguments.choice_item("amounts_in", unit, UNITS)
        units.append((arguments.path("amounts_in", name), chosen))
    return units


def _columns(given: object, caller: Notebook) -> Choices:
    return tuple(
        column_choice(role, header, caller.pair("columns", role, header), '{"FIELD": HEADER}')
        for role, headers in arguments.pairs("columns", given)
        for header in arguments.texts("columns", headers) or ("",)
    )


def _labels(given: object) -> Choices:
    choices = []
    for address, meaning in arguments.pairs("labels", given):
        if ":" not in address:
            raise InputError(
                f"`labels` has the key {address!r}, which names no column.",
                'Write it as "HEADER:LABEL".',
            )
        known = arguments.choice_item("labels", meaning, LABEL_MEANINGS)
        choices.append(label_choice(address, known))
    return tuple(choices)


def _exchange_rates(given: object) -> list[tuple[str, float]]:
    name = "exchange_rates"
    return [
        (arguments.currency_item(name, code), arguments.number_item(name, per_dollar))
        for code, per_dollar in arguments.pairs(name, given)
    ]


def _matches(given: object) -> Choices:
    return tuple(
        (name, arguments.text_item("matches", issuer))
        for name, issuer in arguments.pairs("matches", given)
    )
