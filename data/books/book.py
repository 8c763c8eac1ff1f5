"""A book: issuers, and everything that the analyst has chosen for them."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.limits import check_issuer_count
from data.portfolio.holdings import Holdings, LossSettings, Override, Thresholds
from data.portfolio.matching import Matcher, Party
from data.reference.ratings import STANDARD_SCALE, RatingScale
from data.scenario import Scenario
from data.settings import Settings

from .past_packs import PastPack


@dataclass(frozen=True)
class Book:
    """Issuers, with the settings, holdings and choices that the analyst has made for them.

    `view` holds the choices on the pages, the pack's among them, when the book was downloaded.
    """

    issuers: tuple[Issuer, ...] = ()
    settings: Settings = field(default_factory=Settings)
    scenarios: tuple[Scenario, ...] = ()
    chosen_scenario: str = ""
    master_scale: RatingScale | None = None
    pack_title: str = "Credit committee pack"
    view: dict[str, Any] = field(default_factory=dict)
    # The fields that the analyst gave to columns, by the signature of a table's headers.
    column_choices: dict[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)
    holdings: Holdings = field(default_factory=Holdings)
    # The issuer that the analyst gave to a position's name, or "" if they said that it has none.
    matches: dict[str, str] = field(default_factory=dict)
    overrides: dict[str, Override] = field(default_factory=dict)  # by borrower
    losses: LossSettings = field(default_factory=LossSettings)
    thresholds: Thresholds = field(default_factory=Thresholds)
    packs: tuple[PastPack, ...] = ()

    def __post_init__(self) -> None:
        check_issuer_count(len(self.issuers))
        for name, count in Counter(self.names).most_common(1):
            if count > 1:
                raise InputError(f"Two issuers are called {name}.", "Rename one of them.")

    @property
    def names(self) -> list[str]:
        return [issuer.name for issuer in self.issuers]

    @property
    def own_issuers(self) -> tuple[Issuer, ...]:
        """The issuers that an import adds to. There are none in the simulated sample."""
        return () if all(each.simulated for each in self.issuers) else self.issuers

    @property
    def histories(self) -> dict[str, History]:
        """Every history in the book, by its digest."""
        held = (each for issuer in self.issuers for each in (issuer.history, issuer.prices))
        return {each.digest: each for each in held if each}

    @property
    def scale(self) -> RatingScale:
        return self.master_scale or STANDARD_SCALE

    @property
    def scenario(self) -> Scenario | None:
        return next((each for each in self.scenarios if each.name == self.chosen_scenario), None)

    @cached_property
    def last_date(self) -> date | None:
        held = (each for issuer in self.issuers for each in (issuer.history, issuer.prices))
        return max((each.last_date for each in held if each), default=None)

    @cached_property
    def parties(self) -> tuple[Party, ...]:
        """The firms to which the holdings lend, each with its issuer or parent if it has one."""
        counted = self.holdings.counted
        return tuple(Matcher(self.issuers, self.matches).parties(counted)) if counted else ()

    @property
    def dated_settings(self) -> Settings:
        """The settings with the as-of date filled in, so that all issuers share one."""
        if self.settings.as_of:
            return self.settings
        return replace(self.settings, as_of=self.last_date, book_end=self.last_date)

    def named(self, names: list[str]) -> list[Issuer]:
        by_name = {issuer.name: issuer for issuer in self.issuers}
        return [by_name[name] for name in names if name in by_name]


def new_book(issuers: tuple[Issuer, ...] = ()) -> Book:
    """A book for an analyst to start from. It leads with the empirical PD.

    A saved book that has made no choice, and a command's loose files, lead with a model.
    """
    return Book(issuers, view={"lead": "empirical"})
