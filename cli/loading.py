"""From flags to the API's arguments, and so to a book."""

from argparse import Namespace
from dataclasses import fields
from typing import Any

from analysis.scoring import fitting
from analysis.scoring.scores import require_horizons
from api import files, loading
from api.columns import column_choice
from api.inputs import Files, Stated
from data.books.book import Book
from data.reading import Overrides
from data.scenario import Scenario

from .terminal import TERMINAL


def load(options: Namespace, needs_scores: bool = True) -> tuple[Book, Scenario | None]:
    loaded, scenario = load_in_full(options, needs_scores)
    return loaded.book, scenario


def load_in_full(
    options: Namespace, needs_scores: bool = True
) -> tuple[loading.Loaded, Scenario | None]:
    """Returns the book and any scenario. It warns last, so an error is the only line written."""
    require_horizons(options.horizons or [])
    if options.jobs:
        fitting.use_threads(options.jobs)
    loaded = loading.load(files_of(options), stated_of(options), TERMINAL)
    scenario = loading.scenario_of(loaded.book, options.scenario, _given(options, Scenario))
    if needs_scores:
        loaded.require_usable(TERMINAL)
    loaded.warn(TERMINAL)
    return loaded, scenario


def read_files(options: Namespace) -> files.Read:
    return files.read_files(files_of(options), TERMINAL)


def stated_of(options: Namespace) -> Stated:
    return Stated(**_given(options, Stated))


def files_of(options: Namespace) -> Files:
    overrides = Overrides(
        sheet=options.sheet,
        header_row=options.header_row,
        date_column=options.date_column,
        date_order=options.date_order,
        value_column=options.value_column,
        value_kind=options.value_kind,
        decimal_mark=options.decimal_mark,
        share_classes=options.share_classes,
        encoding=options.encoding,
        columns=tuple(map(_column, options.column)),
        labels=tuple(options.label),
    )
    return Files(
        options.files,
        options.issuers,
        options.defaults,
        options.exposures,
        options.rates,
        overrides,
        options.amounts_in,
        options.rates_unit,
    )


def _column(written: str) -> tuple[str, str]:
    role, _, header = written.partition("=")
    return column_choice(role, header, f"--column {written}", "FIELD=HEADER")


def _given(options: Namespace, kind: type[Stated | Scenario]) -> dict[str, Any]:
    """The flags that were given and are named as the fields of `kind`."""
    values = {field.name: getattr(options, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}
