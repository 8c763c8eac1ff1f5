"""Joins the histories and details of an import to each other, and to the issuers of a book."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from data.errors import InputError
from data.issuers.history import ValueKind
from data.issuers.issuer import DETAILS, BalanceSheet, Issuer
from data.issuers.returns import move_together
from data.limits import check_issuer_count
from data.memory import needs_memory
from data.notices import Kind, Notice
from data.reading.cells.vocabulary import SHEET_FIELDS, SUMMARY
from data.reading.contents import Details, Equity, Reading, Table
from data.reading.shape.layout import listed
from data.sec.attach import with_filings

from .debt_units import with_unit_doubts
from .listing_currencies import currency_doubts
from .names import Owners, loose
from .ratings import rating_notices, with_ratings_of_both
from .sheet_questions import SheetQuestion, lists_others, sheet_question
from .updating import agree, continued, scaled, scaled_amount, updated, with_prices


@dataclass(frozen=True)
class Merged:
    issuers: tuple[Issuer, ...]
    added: tuple[str, ...]
    updated: tuple[str, ...]
    warnings: tuple[Notice, ...]
    unmatched: dict[Table, list[str]]  # the names whose details found no issuer
    question: SheetQuestion | None  # its notice is the first of the warnings


@needs_memory("join the files to the book")
def merge(
    existing: Sequence[Issuer],
    readings: Sequence[Reading],
    stated: Callable[[Issuer], Issuer] = lambda issuer: issuer,
    update: Callable[[Issuer, Equity | None, Details | None], Issuer] = updated,
) -> Merged:
    """Joins the files of an import to the `existing` issuers.

    The result has only the warnings of the join, as each reading keeps its own. `stated` applies
    what the user has said about an issuer, such as its unit. It runs before SEC filings are
    attached, because they are converted to that unit. `update` gives one issuer its new history
    and details.
    """
    warnings: list[Notice] = []
    book = {issuer.name: issuer for issuer in existing}
    own = {issuer.name: issuer for issuer in existing if not issuer.simulated}
    histories = place_histories(readings, own, warnings)
    check_issuer_count(len(book.keys() | histories.keys()))
    details, unmatched = place_details(readings, own, histories, warnings)
    changed = {}
    for name in {**histories, **details}:
        before = own.get(name) or Issuer(name)
        try:
            issuer = update(before, histories.get(name), details.get(name))
            filer = details[name].filer if name in details else None
            changed[name] = with_filings(stated(issuer), filer) if filer else issuer
        except InputError as error:
            warnings.append(error.notice.led_by("Left out", Kind.LEFT_OUT))
            continue
        if name in histories:
            warnings += [loss.about(name) for loss in losses(before, changed[name])]
    with_debt = [name for name, each in details.items() if each.debt or each.balance_sheets]
    changed |= with_unit_doubts([changed[name] for name in with_debt if name in changed])
    warnings += currency_doubts(details)
    warnings += rating_notices(own, changed, details)
    question = None
    if len(histories) == 1 and histories.keys().isdisjoint(with_debt):
        question = sheet_question(readings, *histories)
    if question:
        warnings.insert(0, question.notice)
    return Merged(
        issuers=tuple((book | changed).values()),
        added=tuple(name for name in changed if name not in book),
        updated=tuple(name for name in changed if name in book and changed[name] != book[name]),
        warnings=tuple(warnings),
        unmatched=unmatched,
        question=question,
    )


def losses(before: Issuer, after: Issuer) -> Iterator[Notice]:
    """Warns of the rows, prices and repairs that an issuer loses with its old history."""
    old, new = before.history, after.history
    if old and new and (new.first_date > old.first_date or new.last_date < old.last_date):
        yield Notice(
            Kind.REPLACED,
            f"{len(new):,} rows from {new.first_date} to {new.last_date} replace {len(old):,} "
            f"from {old.first_date} to {old.last_date}.",
        )
    if before.prices and not after.prices:
        yield Notice(
            Kind.REPLACED,
            "The prices go with the old history, so a share issue now counts as a return.",
            "Import prices too.",
        )
    for repair in before.repairs:
        if repair not in after.repairs:
            yield Notice(
                Kind.REPLACED,
                f"The figures have changed, so this repair is dropped: {repair.description}.",
            )


def place_histories(
    readings: Sequence[Reading], own: dict[str, Issuer], warnings: list[Notice]
) -> dict[str, Equity]:
    """Returns each imported history under the name that it gets in the book.

    Prices are joined to the same issuer's market caps, and parts of one history to each other. Any
    warnings are appended to `warnings`.
    """
    found = [(reading, equity) for reading in readings for equity in reading.histories]
    owners = Owners(own.values(), {})
    rivals = Counter(map(loose, {equity.name for _, equity in found}))
    prices = {loose(e.name): e for _, e in found if e.history.kind == "price"}
    caps = {loose(e.name): e for _, e in found if e.history.kind == "market_cap"}
    is_one_of_each = len(found) == 2 and len(prices) == 1 and len(caps) == 1
    if is_one_of_each:
        (cap,), (price,) = caps.values(), prices.values()
        # Two files of one issuer have no name in common, but their returns show what they are.
        if not (cap.named and price.named) and move_together(cap.history, price.history):
            name = price.name if price.named else cap.name
            found = [(found[0][0], replace(with_prices(cap, price), name=name))]
            prices = caps = {}
    # Names that differ only in case are different issuers, unless one is a price and one a cap.
    namesakes = Counter((e.history.kind, loose(e.name)) for _, e in found)
    exact = {(e.history.kind, e.name): e for _, e in reversed(found)}

    def partner_of(equity: Equity, kind: ValueKind, among: dict[str, Equity]) -> Equity | None:
        """Finds the same issuer's history of the other `kind`."""
        if same_name := exact.get((kind, equity.name)):
            return same_name
        key = loose(equity.name)
        is_unambiguous = namesakes[kind, key] == 1 and namesakes[equity.history.kind, key] == 1
        return among.get(key) if is_unambiguous else None

    placed: dict[str, Equity] = {}
    outranked = []  # histories that are not used, as the issuer has market caps
    renamed = []
    sources = set()
    for reading, equity in found:
        name = name_in_book(equity, own, owners, rivals, warnings)
        is_market_cap = equity.history.kind == "market_cap"
        if is_market_cap and (its_prices := partner_of(equity, "price", prices)):
            equity = with_prices(equity, its_prices)
        if not is_market_cap and (its_caps := partner_of(equity, "market_cap", caps)):
            if partner_of(its_caps, "price", prices) is not equity:
                outranked.append(f"{equity.name} ({equity.origin})")
        elif name not in placed:
            placed[name] = equity
            sources.add((name, reading))
        elif (name, reading) in sources and (whole := continued(placed[name], equity)):
            placed[name] = whole
        elif placed[name].history != equity.history:
            other = f"{name} ({reading.name})"
            while other in placed or other in own or loose(other) in rivals:
                other += f" {len(placed)}"
            placed[other] = equity
            renamed.append(other)
    if outranked:
        warnings.append(
            Notice(
                Kind.NOT_USED,
                f"Not used, as there are market caps for them: {listed(outranked, 3)}.",
            )
        )
    if renamed:
        warnings.append(
            Notice(
                Kind.NAMES,
                "Different histories have the same name. The first keeps it, with the debt, and "
                f"the others are {listed(renamed)}.",
                "Remove the wrong ones.",
            )
        )
    return placed


def name_in_book(
    equity: Equity,
    own: dict[str, Issuer],
    owners: Owners,
    rivals: Counter[str],
    warnings: list[Notice],
) -> str:
    """Returns the name under which an imported history goes into the book.

    Identifiers are checked too, as a ticker may have changed since the last import, or have passed
    to another company.
    """
    name = owners.names.find(equity.name, rivals)
    if name and not owners.differ(equity.identity, equity.name, name):
        return name
    known = owners.identified(equity.identity)
    if known and loose(known) not in rivals:
        old, new = own[known].history, equity.history
        # Two classes of share have one GVKEY, but not the same values.
        if old is None or new.first_date > old.last_date or agree(old, new):
            cause = f"{equity.name} is the book's {known}, as they have the same identifier."
            warnings.append(Notice(Kind.NAMES, cause))
            return known
    if name is None:
        return equity.name
    other = f"{equity.name} ({' '.join(equity.identity.permanent[0])})"
    cause = f"The book's {name} has another identifier, so this one is called {other}."
    warnings.append(Notice(Kind.NAMES, cause))
    return other


def place_details(
    readings: Sequence[Reading],
    own: dict[str, Issuer],
    histories: dict[str, Equity],
    warnings: list[Notice],
) -> tuple[dict[str, Details], dict[Table, list[str]]]:
    """Matches each row of details, such as debt, to an issuer.

    Returns the details by issuer, and for each table the names that matched none. Any warnings are
    appended to `warnings`.
    """
    owners = Owners(own.values(), histories)
    tables = [table for reading in readings for table in reading.tables if table.details]
    listed_names = {d.name for t in tables if t.purpose == "issuers" for d in t.details}
    without_totals = {name for name in listed_names if not SUMMARY.fullmatch(name)}
    lists_one_issuer = len(without_totals or listed_names) == 1
    placed: dict[str, Details] = {}
    left_out: dict[Table, list[str]] = {}
    companies: dict[str, str] = {}
    for table in sorted(tables, key=lambda table: table.purpose == "defaults"):
        if table.purpose == "defaults" or table.details[0].filer:  # often known by company alone
            companies = {name: issuer.company for name, issuer in own.items() if issuer.company}
            companies |= {
                n: d.values["company"] for n, d in placed.items() if "company" in d.values
            }
            owners.also_by(companies)
        rivals = Counter(
            key for d in table.details for key in set(map(loose, (d.name, *d.identity.aliases)))
        )
        unmatched = left_out[table] = []
        for details in table.details:
            name = owners.find(details, rivals)
            # A row called Total sums the others, unless an issuer has that name.
            if name is None and len(table.details) > 1 and SUMMARY.fullmatch(details.name):
                continue
            candidates = histories or ([] if details.named else own)
            is_alone = lists_one_issuer and table.purpose == "issuers" and not lists_others(table)
            if name is None and is_alone and len(candidates) == 1:
                (name,) = candidates
                joined = Notice(
                    Kind.NAMES,
                    f"The details of {details.name} are used for {name}, as there is one of each.",
                    "Check that they are the same issuer.",
                )
                warnings.append(joined)
                if details.named and histories[name].named:
                    details = replace(details, notes=(*details.notes, joined))
            if name is None:
                unmatched.append(details.name)
            else:
                if name in companies and table.purpose == "defaults":
                    details = under_known_name(details, companies[name], warnings)
                placed[name] = combined(placed[name], details) if name in placed else details
        if unmatched:
            warnings.append(no_history_for(unmatched, table))
    return placed, left_out


def no_history_for(names: list[str], table: Table) -> Notice:
    """The warning on those of a table's details that found no issuer."""
    first = table.details[0]
    what = "defaults" if table.purpose == "defaults" else "details"
    whose = "their" if len(names) > 1 else "its"
    cause = f"{first.origin}: no history matches {listed(names)}, so {whose} {what} were left out."
    is_wide = any(heading.role == "series" for heading in table.headings)
    if is_wide and len(names) == len(table.details):
        remedy = "If these are not issuers, say what they hold."
        return Notice(Kind.LEFT_OUT, cause, remedy, choice="columns")
    if first.named:
        return Notice(Kind.LEFT_OUT, cause)
    remedy = 'Put "Ticker" and its history\'s name in two cells above the table.'
    return Notice(Kind.LEFT_OUT, cause, remedy)


def under_known_name(details: Details, company: str, warnings: list[Notice]) -> Details:
    """Keeps the issuer's company name in details that come from a list of defaults.

    It warns if the list names another company, which may have had the same ticker.
    """
    listed_company = details.values.get("company", company)
    first_words = {re.split(r"\W", name.casefold())[0] for name in (listed_company, company)}
    if details.defaults and len(first_words) > 1:
        cause = (
            f"The default of {details.name} is listed for {listed_company}, "
            f"and the issuer is {company}."
        )
        warnings.append(Notice(Kind.NAMES, cause, "If they are two companies, delete that row."))
    return replace(details, values=details.values | {"company": company})


def combined(first: Details, second: Details) -> Details:
    """Joins two tables' details of one issuer. Where they clash the first wins, with a note."""
    clashes: list[str] = []

    def first_given(what: str, one: float | None, other: float | None) -> float | None:
        if one is not None and other is not None and not math.isclose(one, other, rel_tol=1e-6):
            clashes.append(f"the {what} ({one:,.10g} and {other:,.10g})")
        return other if one is None else one

    money = first.money | second.money
    factor = second.money.to(money.scale)
    sheets: dict[date | None, BalanceSheet] = {s.period_end: s for s in first.balance_sheets}
    for new in scaled(second.balance_sheets, factor):
        old = sheets.get(new.period_end, new)
        figures: dict[str, Any] = {
            f: first_given("debt", getattr(old, f), getattr(new, f)) for f in SHEET_FIELDS
        }
        either_omits = old.omits_short_term or new.omits_short_term
        figures["omits_short_term"] = either_omits and figures["short_term_debt"] is None
        sheets[new.period_end] = replace(old, published=old.published or new.published, **figures)
    debt = first_given("debt", first.debt, scaled_amount(second.debt, factor))
    if debt and sheets.keys() == {None}:
        # As in one table, an undated total belongs to the undated lines beside it.
        undated = sheets[None]
        if first.debt:
            total = first_given("debt", debt, undated.total_debt)
        else:
            total = first_given("debt", undated.total_debt, debt)
        sheets[None] = replace(undated, total_debt=total)
        debt = None
    shares = first_given("shares", first.shares, second.shares)
    for name in first.values.keys() & second.values.keys():
        if DETAILS[name].kind == "number":
            first_given(name, first.values[name], second.values[name])
    if second.money.currency not in ("", money.currency):
        clashes.append(f"the currency ({money.currency} and {second.money.currency})")
    notes = [*first.notes, *second.notes]
    if clashes:
        notes.append(
            Notice(
                Kind.DISAGREEMENT,
                f"{first.origin} and {second.origin} disagree on {clashes[0]}. The first is used.",
            )
        )
    if debt and any(sheet.period_end and sheet.total_debt for sheet in sheets.values()):
        debt = None
        notes.append(
            Notice(
                Kind.DISAGREEMENT,
                "There is both one debt figure and a dated series. The series is used.",
            )
        )
    return replace(
        with_ratings_of_both(first, second),
        origin=first.origin if first.debt or first.balance_sheets else second.origin,
        debt=debt,
        balance_sheets=tuple(sorted(sheets.values(), key=lambda s: s.period_end or date.min)),
        money=money,
        shares=shares,
        shares_scale=first.shares_scale if first.shares else second.shares_scale,
        values=second.values | first.values,
        defaults=tuple(sorted({*first.defaults, *second.defaults})),
        share_counts=first.share_counts if first.shares else second.share_counts,
        filer=first.filer or second.filer,
        notes=tuple(notes),
    )
