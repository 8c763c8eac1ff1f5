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
    if joined := lone_pair_joined([equity for _, equity in found]):
        first_reading, _ = found[0]
        found = [(first_reading, joined)]
    partners = Partners([equity for _, equity in found])

    placed: dict[str, Equity] = {}
    first_read_in: dict[str, Reading] = {}
    outranked = []  # histories that are not used, as the issuer has market caps
    renamed = []
    for reading, equity in found:
        name = name_in_book(equity, own, owners, rivals, warnings)
        if equity.history.kind == "market_cap":
            if its_prices := partners.find(equity, "price"):
                equity = with_prices(equity, its_prices)
        elif its_caps := partners.find(equity, "market_cap"):
            is_joined_to_caps = partners.find(its_caps, "price") is equity
            if not is_joined_to_caps:
                outranked.append(f"{equity.name} ({equity.origin})")
            continue
        if name not in placed:
            placed[name], first_read_in[name] = equity, reading
            continue
        is_same_file = first_read_in.get(name) == reading
        whole = continued(placed[name], equity) if is_same_file else None
        if whole:
            placed[name] = whole
        elif placed[name].history != equity.history:
            new_name = f"{name} ({reading.name})"
            while new_name in placed or new_name in own or loose(new_name) in rivals:
                new_name += f" {len(placed)}"
            placed[new_name] = equity
            renamed.append(new_name)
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


def lone_pair_joined(histories: list[Equity]) -> Equity | None:
    """Joins an import's only two histories, if they are one issuer's market caps and prices.

    Two files of one issuer may have no name in common, but their returns show what they are.
    """
    by_kind = {each.history.kind: each for each in histories}
    if len(histories) != 2 or by_kind.keys() != {"market_cap", "price"}:
        return None
    caps, prices = by_kind["market_cap"], by_kind["price"]
    if (caps.named and prices.named) or not move_together(caps.history, prices.history):
        return None
    return replace(with_prices(caps, prices), name=prices.name if prices.named else caps.name)


class Partners:
    """Finds, among the histories of an import, one issuer's history of another kind.

    Names that differ only in case are different issuers, unless one is a price and one a cap.
    """

    def __init__(self, histories: list[Equity]) -> None:
        self._by_name: dict[tuple[ValueKind, str], Equity] = {}
        self._by_loose_name: dict[tuple[ValueKind, str], list[Equity]] = {}
        for each in histories:
            self._by_name.setdefault((each.history.kind, each.name), each)
            self._by_loose_name.setdefault((each.history.kind, loose(each.name)), []).append(each)

    def find(self, equity: Equity, kind: ValueKind) -> Equity | None:
        if same_name := self._by_name.get((kind, equity.name)):
            return same_name
        name = loose(equity.name)
        of_that_kind = self._by_loose_name.get((kind, name), [])
        of_its_own_kind = self._by_loose_name.get((equity.history.kind, name), [])
        is_unambiguous = len(of_that_kind) == 1 and len(of_its_own_kind) == 1
        return of_that_kind[0] if is_unambiguous else None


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
    has_one_issuer = lists_one_issuer(tables)
    placed: dict[str, Details] = {}
    left_out: dict[Table, list[str]] = {}
    companies: dict[str, str] = {}
    # Lists of defaults come last, since they may need the company names that the others give.
    for table in sorted(tables, key=lambda table: table.purpose == "defaults"):
        if table.purpose == "defaults" or table.details[0].filer:  # often known by company alone
            companies = company_names(own, placed)
            owners.also_by(companies)
        rivals = Counter(name for each in table.details for name in loose_names(each))
        is_alone = has_one_issuer and table.purpose == "issuers" and not lists_others(table)
        unmatched = []
        for details in table.details:
            name = owners.find(details, rivals)
            if name is None:
                # A row called Total sums the others, unless an issuer has that name.
                if len(table.details) > 1 and SUMMARY.fullmatch(details.name):
                    continue
                name = only_candidate(details, own, histories) if is_alone else None
                if name is None:
                    unmatched.append(details.name)
                    continue
                notice = one_of_each(details, name)
                warnings.append(notice)
                if details.named and histories[name].named:
                    details = replace(details, notes=(*details.notes, notice))
            if name in companies and table.purpose == "defaults":
                details = under_known_name(details, companies[name], warnings)
            placed[name] = combined(placed[name], details) if name in placed else details
        left_out[table] = unmatched
        if unmatched:
            warnings.append(no_history_for(unmatched, table))
    return placed, left_out


def lists_one_issuer(tables: list[Table]) -> bool:
    """Whether the tables of issuers have one name between them, apart from any row of totals."""
    of_issuers = [table for table in tables if table.purpose == "issuers"]
    names = {details.name for table in of_issuers for details in table.details}
    without_totals = {name for name in names if not SUMMARY.fullmatch(name)}
    return len(without_totals or names) == 1


def company_names(own: dict[str, Issuer], placed: dict[str, Details]) -> dict[str, str]:
    """Returns each issuer's company name, from the import or else from the book."""
    companies = {name: issuer.company for name, issuer in own.items() if issuer.company}
    for name, details in placed.items():
        if "company" in details.values:
            companies[name] = details.values["company"]
    return companies


def loose_names(details: Details) -> set[str]:
    return {loose(name) for name in (details.name, *details.identity.aliases)}


def only_candidate(
    details: Details, own: dict[str, Issuer], histories: dict[str, Equity]
) -> str | None:
    """Returns the one issuer that details which match no name could belong to, or None.

    That is the import's only history. With no history, unnamed details go to a book's only issuer.
    """
    candidates = histories if histories or details.named else own
    return next(iter(candidates)) if len(candidates) == 1 else None


def one_of_each(details: Details, name: str) -> Notice:
    return Notice(
        Kind.NAMES,
        f"The details of {details.name} are used for {name}, as there is one of each.",
        "Check that they are the same issuer.",
    )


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
