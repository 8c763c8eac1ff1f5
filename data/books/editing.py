"""The changes that an analyst makes. Each is a function of the book as it is stored."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from data.issuers.debt import without_debt_scale
from data.issuers.issuer import Issuer, Repair, Source
from data.issuers.provenance import BY_HAND, EDITED_SHEETS, OLD_COUNT, SHARES, TYPED_DEBT
from data.notices import Notice
from data.portfolio.holdings import Holdings, Override
from data.rates.curve import Curve, merged
from data.scenario import Scenario

from .book import Book
from .conflicts import Conflict
from .past_packs import PastPack, with_pack

Edit = Callable[[Book], Book]
IssuerEdit = Callable[[Issuer], Issuer]

_FIGURES = {"debt": TYPED_DEBT, "shares": SHARES, "balance_sheets": EDITED_SHEETS}


def edited(issuer: Issuer, **fields: Any) -> Issuer:
    """Returns the issuer with these fields set, and its sources and repairs updated to match.

    A debt is used as it is given, so repairs that rescaled the old one are dropped.
    """
    if "debt" in fields:
        issuer = without_debt_scale(issuer)
    if fields.get("shares", issuer.shares) != issuer.shares:
        notes = (note for note in issuer.notes if not note.statement.endswith(OLD_COUNT))
        issuer = replace(issuer, notes=tuple(notes))
    if "balance_sheets" in fields:
        changed = set(issuer.balance_sheets) - set(fields["balance_sheets"])
        outdated = [
            repair
            for repair in issuer.repairs
            if repair.first and any(repair.scales(sheet.period_end) for sheet in changed)
        ]
        issuer = replace(issuer, repairs=tuple(r for r in issuer.repairs if r not in outdated))
    figures = {}
    if not issuer.ticker:  # one from Yahoo shows its edits by differing from its sources
        figures = {figure: fields[name] for name, figure in _FIGURES.items() if name in fields}
    kept = [source for source in issuer.sources if source.figure not in figures]
    own = [Source(figure, BY_HAND) for figure, value in figures.items() if value]
    return replace(issuer, sources=(*kept, *own), **fields)


def change_issuers(edits: Mapping[str, IssuerEdit]) -> Edit:
    def edit(book: Book) -> Book:
        if gone := sorted(edits.keys() - set(book.names)):
            raise Conflict(f"removed or renamed {gone[0]}")
        issuers = (edits[each.name](each) if each.name in edits else each for each in book.issuers)
        edited_book = replace(book, issuers=tuple(issuers))
        renamed = {a: b for a, b in zip(book.names, edited_book.names, strict=True) if a != b}
        if not renamed:
            return edited_book
        packs = tuple(each.following(book.names, renamed) for each in book.packs)
        return replace(_follow_renames(edited_book, renamed), packs=packs)

    return edit


def _follow_renames(book: Book, renamed: Mapping[str, str]) -> Book:
    """Moves the positions and the override of each renamed issuer to its new name."""
    matches = {name: renamed.get(issuer, issuer) for name, issuer in book.matches.items()}
    overrides = {renamed.get(name, name): each for name, each in book.overrides.items()}
    held = {position.name for position in book.holdings.positions}
    matches = {name: renamed[name] for name in renamed if name in held} | matches
    matches = {name: issuer for name, issuer in matches.items() if name != issuer}
    former_names = {old: True for old, new in renamed.items() if matches.get(old) == new}
    return set_same_company(former_names)(replace(book, matches=matches, overrides=overrides))


def set_fields(name: str, /, **fields: Any) -> Edit:
    return change_issuers({name: lambda issuer: edited(issuer, **fields)})


def set_for_all(**fields: Any) -> Edit:
    return lambda book: replace(book, issuers=tuple(edited(i, **fields) for i in book.issuers))


def fill_in(names: Sequence[str], /, **fields: Any) -> Edit:
    """Sets these fields on the named issuers, but only where they are blank."""

    def fill(issuer: Issuer) -> Issuer:
        return replace(issuer, **{f: new for f, new in fields.items() if not getattr(issuer, f)})

    return change_issuers(dict.fromkeys(names, fill))


def accept_repair(name: str, repair: Repair) -> Edit:
    """Adds a repair to the issuer, once only even if two tabs accept it."""

    def accept(issuer: Issuer) -> Issuer:
        if repair in issuer.repairs:
            return issuer
        return replace(issuer, repairs=(*issuer.repairs, repair))

    return change_issuers({name: accept})


def withdraw_repair(name: str, repair: Repair) -> Edit:
    return change_issuers({name: lambda i: replace(i, repairs=_without(i.repairs, repair))})


def dismiss_note(name: str, note: Notice) -> Edit:
    return change_issuers({name: lambda i: replace(i, notes=_without(i.notes, note))})


def remove_issuers(names: Collection[str]) -> Edit:
    gone = set(names)
    return lambda book: replace(book, issuers=tuple(i for i in book.issuers if i.name not in gone))


def bring_in(update: Callable[[Sequence[Issuer]], Sequence[Issuer]]) -> Edit:
    """Applies an import or a download.

    `update` turns the analyst's own issuers into the new list. If the book held only the sample,
    that is removed, with its packs, holdings and as-of date.
    """

    def edit(book: Book) -> Book:
        issuers = tuple(update(book.own_issuers))
        if book.own_issuers:
            return replace(book, issuers=issuers)
        if book.issuers:
            book = replace(book, packs=())  # they were the sample's
        if book.holdings.simulated:
            book = replace(book, holdings=Holdings(), matches={}, overrides={})
        # A date that was chosen for the sample would quietly age the analyst's own issuers.
        return replace(book, issuers=issuers, settings=replace(book.settings, as_of=None))

    return edit


def put_issuers(issuers: Sequence[Issuer]) -> Edit:
    """Add these issuers, each in place of any of the same name."""
    return bring_in(lambda own: list({each.name: each for each in (*own, *issuers)}.values()))


def set_settings(**fields: Any) -> Edit:
    return lambda book: replace(book, settings=replace(book.settings, **fields))


def add_curves(curves: Sequence[Curve]) -> Edit:
    def edit(book: Book) -> Book:
        return set_settings(rate_curves=merged((*book.settings.rate_curves, *curves)))(book)

    return edit


def remove_curve(currency: str) -> Edit:
    def edit(book: Book) -> Book:
        kept = tuple(curve for curve in book.settings.rate_curves if curve.currency != currency)
        return set_settings(rate_curves=kept)(book)

    return edit


def set_exchange_rate(currency: str, per_dollar: float | None) -> Edit:
    def edit(book: Book) -> Book:
        rates = {**dict(book.settings.exchange_rates), currency: per_dollar}
        kept = sorted((name, rate) for name, rate in rates.items() if rate is not None)
        return set_settings(exchange_rates=tuple(kept))(book)

    return edit


def set_book(**fields: Any) -> Edit:
    return lambda book: replace(book, **fields)


def set_losses(**fields: Any) -> Edit:
    return lambda book: replace(book, losses=replace(book.losses, **fields))


def set_thresholds(**fields: Any) -> Edit:
    return lambda book: replace(book, thresholds=replace(book.thresholds, **fields))


def match(issuers: Mapping[str, str]) -> Edit:
    """Gives each position's name its issuer or parent, or "" if the book has neither."""
    return lambda book: replace(book, matches=book.matches | dict(issuers))


def set_same_company(answers: Mapping[str, bool]) -> Edit:
    """Records whether each position's name is its matched issuer itself, or a subsidiary."""

    def edit(book: Book) -> Book:
        issuers = {issuer.name: issuer for issuer in book.issuers}
        for name, is_same in answers.items():
            if issuer := issuers.get(book.matches.get(name, "")):
                others = [other for other in issuer.other_names if other != name]
                if is_same:
                    others.append(name)
                issuers[issuer.name] = replace(issuer, other_names=tuple(others))
        return replace(book, issuers=tuple(issuers.values()))

    return edit


def set_override(borrower: str, override: Override | None) -> Edit:
    def edit(book: Book) -> Book:
        overrides = {name: each for name, each in book.overrides.items() if name != borrower}
        if override:
            overrides[borrower] = override
        return replace(book, overrides=overrides)

    return edit


def remember_pack(pack: PastPack) -> Edit:
    return lambda book: replace(book, packs=with_pack(book.packs, pack))


def forget_pack(fingerprint: str) -> Edit:
    return lambda book: replace(
        book, packs=tuple(each for each in book.packs if each.fingerprint != fingerprint)
    )


def save_scenario(scenario: Scenario) -> Edit:
    def edit(book: Book) -> Book:
        others = delete_scenario(scenario.name)(book).scenarios
        return replace(book, scenarios=(*others, scenario), chosen_scenario=scenario.name)

    return edit


def delete_scenario(name: str) -> Edit:
    return lambda book: replace(book, scenarios=tuple(s for s in book.scenarios if s.name != name))


def _without(items: tuple[Any, ...], item: Any) -> tuple[Any, ...]:
    return tuple(each for each in items if each != item)
