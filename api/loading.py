"""From files, and what the caller states over them, to a book."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from analysis.scoring.assessment import assess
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
from data.reading import Reading
from data.scenario import Scenario
from data.settings import Settings

from .caller import Caller
from .files import read_files
from .inputs import Files, Stated
from .rates import with_rates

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


@dataclass(frozen=True)
class Loaded:
    """A book, with what later steps must know about how it was made.

    `found` is what the reader noticed, and `warnings` is all that the caller should be told. They
    are held back so that, if the book cannot be used, the error can be the only message.
    `paths` must not be overwritten. The book `is_narrowed` if only some issuers were asked for.
    """

    book: Book
    found: list[Notice]
    question: SheetQuestion | None
    warnings: list[Notice | str]
    paths: list[Path]
    is_narrowed: bool
    has_new_exposures: bool

    def warn(self, caller: Caller) -> None:
        for warning in self.warnings:
            caller.warn(warning)

    def require_usable(self, caller: Caller) -> None:
        """Raises InputError unless some issuer can be fitted."""
        issuers, settings = self.book.issuers, self.book.settings
        if not issuers:
            raise InputError(
                "No equity history was found.", "Give a file of dates and market caps or prices."
            )
        if any(assess(issuer, settings).snapshot for issuer in issuers):
            return
        first = assess(issuers[0], settings)
        reason = first.notices[0]
        if self.question and reason.kind == Kind.NO_DEBT:
            asked = self.question.notice
            answers = " or ".join(caller.setting("sheet", sheet) for sheet in self.question.sheets)
            remedy = f"{asked.remedy.removesuffix('.')} ({answers})."
            raise InputError(f"{reason.statement} {asked.statement}", remedy)
        cause = caller.worded(reason)
        if len(issuers) > 1:
            cause += f" No other of the {len(issuers):,} issuers can be used either."
        # The reader may know why the figure is missing, and best where it knows a remedy.
        hints = [each for each in (*first.warnings, *self.found) if each.kind in _TELLING]
        hints.sort(key=lambda each: (_TELLING.index(each.kind), not each.remedy))
        unread = [each for each in hints if each.kind == Kind.NOT_USED and each.choice == "columns"]
        notes = dict.fromkeys(f"Note: {caller.worded(each)}" for each in hints[:1] + unread[:1])
        raise InputError(cause, " ".join(notes))


def load(files: Files, stated: Stated, caller: Caller) -> Loaded:
    book, readings, rate_readings = read_files(files, caller)
    for_each = stated_fields(stated, Issuer)
    merged = merge(book.issuers, readings, lambda issuer: edited(issuer, **for_each))
    names = list(dict.fromkeys(stated.only or (issuer.name for issuer in merged.issuers)))
    if unknown := set(names) - {issuer.name for issuer in merged.issuers}:
        raise InputError(f"There is no issuer called {min(unknown)}.", "Spell it as the file does.")

    as_read = replace(book, issuers=merged.issuers).named(names)
    book = replace(book, issuers=tuple(edited(each, **for_each) for each in merged.issuers))
    rate_files = list(zip((each.currency for each in files.rates), rate_readings, strict=True))
    book, on_rates = with_rates(book, rate_files, stated.rate is not None, caller)
    settings = set_settings(**stated_fields(stated, Settings))(book).dated_settings
    book = replace(book, issuers=tuple(book.named(names)), settings=settings)
    for currency, per_dollar in stated.exchange_rate:
        book = set_exchange_rate(currency, per_dollar)(book)
    book = with_portfolio(book, readings, stated, caller)

    found = [*(warning for reading in readings for warning in reading.warnings), *merged.warnings]
    summaries, in_full = grouped(found)
    warnings: list[Notice | str] = [*in_full, *dict.fromkeys(on_rates), *summaries]
    warnings += _relabelled(as_read, stated, caller)
    warnings += _remarks(book, files, stated, caller)
    return Loaded(
        book,
        found,
        merged.question,
        warnings,
        paths=[path.absolute() for path in files.paths],
        is_narrowed=bool(stated.only),
        has_new_exposures=bool(files.exposures),
    )


def scenario_of(book: Book, name: str | None, shocks: Mapping[str, Any]) -> Scenario | None:
    """The book's scenario of this name, with any shocks on top; None when there is neither."""
    saved = replace(book, chosen_scenario=name or "").scenario
    if name and saved is None:
        raise InputError(f"There is no scenario called {name}.", "Save it in the book first.")
    return replace(saved or Scenario(), **shocks) if shocks else saved


def with_portfolio(book: Book, readings: list[Reading], stated: Stated, caller: Caller) -> Book:
    if files := [each for each in readings if any(table.holdings for table in each.tables)]:
        book = replace(book, holdings=holdings_of(files))
        tables = [table for each in files for table in each.tables if table.holdings]
        caller.say(*map(columns_used, tables))
    held = {normalised(position.name) for position in book.holdings.positions}
    for name, issuer in stated.match:
        remedy = f"Check its spelling in {caller.name('matches')}."
        if normalised(name) not in held:
            raise InputError(f"There is no position called {name}.", remedy)
        if issuer and issuer not in book.names:
            raise InputError(f"There is no issuer {issuer}.", remedy)
    losses = _given(lgd=stated.lgd, correlation=stated.correlation, currency=stated.in_currency)
    book = set_losses(**losses)(book)
    book = set_thresholds(**_given(watch=stated.watch_at, alert=stated.alert_at))(book)
    return match(dict(stated.match))(book)


def stated_fields(stated: Stated, kind: type[Issuer | Settings]) -> dict[str, Any]:
    """What is stated under the name of one of the fields of `kind`."""
    return _given(**{field.name: getattr(stated, field.name, None) for field in fields(kind)})


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _relabelled(issuers: list[Issuer], stated: Stated, caller: Caller) -> Iterator[str]:
    for field in ("currency", "unit"):
        new = getattr(stated, field)
        names = [each.name for each in issuers if getattr(each, field) not in ("", new)]
        if new and names:
            yield (
                f"{caller.name(field)} replaces what the files say for "
                f"{formats.listing(names, 3)}. No amount is converted."
            )


def _remarks(book: Book, files: Files, stated: Stated, caller: Caller) -> Iterator[str]:
    """Guesses that were made, and arguments that had no effect."""
    name = caller.name
    kinds = [(each.history.kind, each) for each in book.issuers if each.history]
    unlabelled = [each.name for kind, each in kinds if kind == "unlabelled" and not each.shares]
    if unlabelled:
        yield (
            f"The values of {formats.listing(unlabelled, 3)} are not labelled, and are taken as "
            "market caps. If they are prices, give the shares."
        )
    if stated.shares and any(kind == "market_cap" for kind, _ in kinds):
        yield f"{name('shares')} is not used where the file gives market caps."
    if stated.debt and len(book.issuers) > 1:
        yield f"{name('debt')} gives all {len(book.issuers):,} issuers the same debt."
    adjusted = [each.name for each in book.issuers if each.debt_adjustment]
    if stated.debt and adjusted:
        whom = formats.listing(adjusted, 3)
        yield f"The book's adjustment is added to {name('debt')} for {whom}."
    with_one_figure = [each.name for each in book.issuers if each.debt]
    if stated.default_point and with_one_figure:
        whom = formats.listing(with_one_figure, 3)
        yield f"{name('default_point')} is not used for {whom}: one figure is given."
    if stated.maturity and book.settings.term_structure == "refit":
        one_fit = caller.setting("term_structure", "single")
        yield f"{name('maturity')} moves a PD only with {one_fit}: each horizon is refitted."
    if stated.rate is not None and files.rates:
        yield f"{name('rate')} is used only for issuers and dates that no curve serves."
    if stated.drift is not None and not book.settings.real_world:
        yield f"{name('drift')} is used only with {caller.setting('measure', 'real-world')}."
    if any(each.simulated for each in book.issuers):
        yield "The book holds simulated issuers."
