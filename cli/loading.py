"""From files and flags to a book."""

import shlex
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

from analysis.scoring.assessment import assess
from analysis.scoring.scores import require_horizons
from analysis.wording import formats
from analysis.wording.accounts import columns_used
from analysis.wording.grouping import grouped
from data.books.book import Book
from data.books.editing import (
    edited,
    match,
    set_exchange_rate,
    set_losses,
    set_settings,
    set_thresholds,
)
from data.errors import InputError
from data.importing.holdings import holdings_of
from data.importing.merging import merge
from data.importing.sheet_questions import SheetQuestion
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.portfolio.names import normalised
from data.rates.curve import merged as merged_curves
from data.reading import Reading
from data.scenario import Scenario
from data.settings import Settings

from . import rates
from .files import read_files
from .messages import say, warn, worded

_ISSUER_FLAGS = ("debt", "shares", "maturity", "default_point", "drift", "currency", "unit")
# What may explain a missing figure, the most direct first.
_TELLING = (
    Kind.SKIPPED_CELLS,
    Kind.LEFT_OUT,
    Kind.NO_DEBT,
    Kind.UNIT,
    Kind.CURRENCY,
    Kind.NOT_USED,
    Kind.ENCODING,
)


def load(options: Namespace, needs_scores: bool = True) -> tuple[Book, Scenario | None]:
    """Raises InputError unless some issuer can be fitted, so an error is the only line written."""
    require_horizons(options.horizons or [])
    book, readings, rate_files = read_files(options)
    flags = {name: value for name in _ISSUER_FLAGS if (value := getattr(options, name)) is not None}
    merged = merge(book.issuers, readings, lambda issuer: edited(issuer, **flags))
    names = list(dict.fromkeys(options.only or (issuer.name for issuer in merged.issuers)))
    if unknown := set(names) - {issuer.name for issuer in merged.issuers}:
        raise InputError(f"There is no issuer called {min(unknown)}.", "Spell it as the file does.")

    given = replace(book, issuers=merged.issuers).named(names)
    stated = tuple(edited(each, **flags) for each in merged.issuers)
    book, on_rates = _with_rates(replace(book, issuers=stated), rate_files, options)
    settings = set_settings(**_given(options, Settings))(book).dated_settings
    book = replace(book, issuers=tuple(book.named(names)), settings=settings)
    for currency, per_dollar in options.exchange_rate:
        book = set_exchange_rate(currency, per_dollar)(book)

    book, scenario = _with_portfolio(book, readings, options), _scenario(book, options)
    found = [*(warning for reading in readings for warning in reading.warnings), *merged.warnings]
    if needs_scores:
        _require_usable(book, found, merged.question)
    summaries, in_full = grouped(found)
    for warning in (*in_full, *dict.fromkeys(on_rates)):
        warn(warning)
    for remark in (*summaries, *_relabelled(given, options), *_remarks(book, options)):
        warn(remark)
    return book, scenario


def _with_rates(
    book: Book, readings: list[Reading], options: Namespace
) -> tuple[Book, list[Notice]]:
    """--rates adds to a saved book's curves. --rate alone takes their place."""
    curves, notices, files = list(book.settings.rate_curves), [], []
    if curves and options.rate is not None and not options.rates:
        curves = []
        notices.append(Notice(Kind.NOT_USED, "--rate is used in place of the book's curves."))
    given = [(flag.currency, file) for flag, file in zip(options.rates, readings, strict=True)]
    served = {curve.currency for curve in curves}
    served |= {curve.currency or currency for currency, file in given for curve in file.curves}
    for currency, file in given:
        own, said = rates.placed(file, currency, book, served)
        curves += own
        notices += said
        files.append((file, own))
    book = set_settings(rate_curves=merged_curves(curves))(book)
    return book, notices + [each for file, own in files for each in rates.unused(file, own, book)]


def _with_portfolio(book: Book, readings: list[Reading], options: Namespace) -> Book:
    if files := [each for each in readings if any(table.holdings for table in each.tables)]:
        book = replace(book, holdings=holdings_of(files))
        say(*(columns_used(table) for each in files for table in each.tables if table.holdings))
    held = {normalised(position.name) for position in book.holdings.positions}
    for name, issuer in options.match:
        if normalised(name) not in held or issuer not in ("", *book.names):
            what = f"position called {name}" if normalised(name) not in held else f"issuer {issuer}"
            raise InputError(f"There is no {what}.", "Check its spelling in --match.")
    losses = {
        "lgd": options.lgd,
        "correlation": options.correlation,
        "currency": options.in_currency,
    }
    levels = {"watch": options.watch_at, "alert": options.alert_at}
    for edit, given in ((set_losses, losses), (set_thresholds, levels)):
        book = edit(**{name: value for name, value in given.items() if value is not None})(book)
    return match(dict(options.match))(book)


def _scenario(book: Book, options: Namespace) -> Scenario | None:
    """The named scenario, with any shock flags on top; None when there is neither."""
    saved = replace(book, chosen_scenario=options.scenario or "").scenario
    if options.scenario and saved is None:
        raise InputError(
            f"There is no scenario called {options.scenario}.", "Save it in the book first."
        )
    shocks = _given(options, Scenario)
    return replace(saved or Scenario(), **shocks) if shocks else saved


def _given(options: Namespace, kind: Any) -> dict[str, Any]:
    """The flags that were given and are named as the fields of the dataclass `kind`."""
    values = {field.name: getattr(options, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def _require_usable(book: Book, warnings: list[Notice], question: SheetQuestion | None) -> None:
    if not book.issuers:
        raise InputError(
            "No equity history was found.", "Give a file of dates and market caps or prices."
        )
    if any(assess(issuer, book.settings).snapshot for issuer in book.issuers):
        return
    first = assess(book.issuers[0], book.settings)
    reason = first.notices[0]
    if question and reason.kind == Kind.NO_DEBT:
        flags = " or ".join(f"--sheet {shlex.quote(sheet)}" for sheet in question.sheets)
        remedy = f"{question.notice.remedy.removesuffix('.')} ({flags})."
        raise InputError(f"{reason.statement} {question.notice.statement}", remedy)
    cause = worded(reason)
    if len(book.issuers) > 1:
        cause += f" No other of the {len(book.issuers):,} issuers can be used either."
    # The reader may know why the figure is missing, and best where it knows a remedy.
    hints = [each for each in (*first.warnings, *warnings) if each.kind in _TELLING]
    hints.sort(key=lambda each: (_TELLING.index(each.kind), not each.remedy))
    unread = [each for each in hints if each.kind == Kind.NOT_USED and each.choice == "columns"]
    notes = dict.fromkeys(f"Note: {worded(each)}" for each in hints[:1] + unread[:1])
    raise InputError(cause, " ".join(notes))


def _relabelled(issuers: list[Issuer], options: Namespace) -> Iterator[str]:
    for field in ("currency", "unit"):
        new = getattr(options, field)
        if new and (names := [i.name for i in issuers if getattr(i, field) not in ("", new)]):
            yield (
                f"--{field} replaces what the files say for {formats.listing(names, 3)}. "
                "No amount is converted."
            )


def _remarks(book: Book, options: Namespace) -> Iterator[str]:
    """Guesses that were made, and flags that had no effect."""
    kinds = [(each.history.kind, each) for each in book.issuers if each.history]
    if unlabelled := [
        each.name for kind, each in kinds if kind == "unlabelled" and not each.shares
    ]:
        yield (
            f"The values of {formats.listing(unlabelled, 3)} are not labelled, and are taken as "
            "market caps. If they are prices, give the shares."
        )
    if options.shares and any(kind == "market_cap" for kind, _ in kinds):
        yield "--shares is not used where the file gives market caps."
    if options.debt and len(book.issuers) > 1:
        yield f"--debt gives all {len(book.issuers):,} issuers the same debt."
    if options.debt and (adjusted := [each.name for each in book.issuers if each.debt_adjustment]):
        yield f"The book's adjustment is added to --debt for {formats.listing(adjusted, 3)}."
    if options.default_point and (single := [each.name for each in book.issuers if each.debt]):
        yield f"--default-point is not used for {formats.listing(single, 3)}: one figure is given."
    if options.maturity and book.settings.term_structure == "refit":
        yield "--maturity moves a PD only with --term-structure single: each horizon is refitted."
    if options.rate is not None and options.rates:
        yield "--rate is used only for issuers and dates that no curve serves."
    if options.drift is not None and not book.settings.real_world:
        yield "--drift is used only with --measure real-world."
    if any(each.simulated for each in book.issuers):
        yield "The book holds simulated issuers."
