"""`jumpcredit backtest`: the models against the book's defaults, as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.backtest import verdict
from analysis.backtest.accuracy import accuracy
from analysis.backtest.forecasts import forecast_rows, make_forecasts
from analysis.backtest.results import with_empirical
from analysis.backtest.timing import forecast_dates
from analysis.wording import formats
from analysis.wording.csv_export import to_csv
from data.books.editing import set_settings
from data.errors import InputError

from . import messages
from .loading import load
from .output import require_writable, write
from .terminal import TERMINAL


def run(options: Namespace) -> None:
    if options.forecasts:
        require_writable(options.forecasts, options, "--forecasts")
    book, _ = load(options)
    if not any(issuer.default_date for issuer in book.issuers):
        raise InputError(
            "No issuer has a default date.",
            "Give a table of issuer and default date, named as in the histories.",
            choice="defaults",
        )
    if not options.as_of and book.settings.as_of == book.last_date:
        book = set_settings(as_of=None)(book)  # a default can come after the last row
    dates = forecast_dates(book, min(options.horizons), options.first, options.last, options.every)
    forecasts = make_forecasts(
        book,
        dates,
        options.horizons,
        with_score=options.empirical,
        progress=messages.progress(f"Forecasting on {formats.count(len(dates), 'date')}"),
        jobs=options.jobs,
    )
    table = with_empirical(forecasts.table)
    found = accuracy(table)

    TERMINAL.warn_by_kind(forecasts.warnings)
    for horizon in sorted(set(options.horizons) - set(found["horizon"])):
        messages.warn(
            f"There is no row for {formats.years(horizon)}: no forecast reaches that far before "
            f"the outcomes end on {forecasts.end}."
        )
    for _, rows in found.groupby("horizon"):
        messages.say(verdict.scope(rows), verdict.verdict(rows), *verdict.silences(rows))
    messages.say(verdict.omissions(forecasts.left_out))
    messages.say(verdict.outcomes_note(forecasts))
    if options.forecasts:
        write(options.forecasts, to_csv(forecast_rows(table)).encode(), "--forecasts")
    sys.stdout.write(to_csv(found))
