"""The object that a notebook works with."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from typing import Any, Literal, Self, get_args

import pandas as pd
from plotly.graph_objects import Figure

from analysis.scoring.scores import require_horizons
from analysis.wording import formats
from api import pack
from api.loading import Loaded, scenario_of
from api.losses import LossTables, loss_tables
from api.scores import pd_table
from api.sources import require_writable, write
from api.watch import watch_table
from data.books.editing import set_settings
from data.errors import InputError
from data.scenario import DEBT_USES, RELATIVE_SHOCKS, Scenario
from data.storage.book_file import SUFFIX, write_book

from . import arguments, charts
from .frames import plain
from .messages import JumpcreditError, Notebook

_SCENARIO_KEYS = (*RELATIVE_SHOCKS, "rate_shock", "debt_use")


class Book:
    """Issuers and positions with their settings, from `jumpcredit.load` or `jumpcredit.sample`.

        book = jumpcredit.sample()
        book.pds(horizons=[1, 5])                  # a row for each issuer, model and horizon
        book.watchlist()                           # whom to discuss
        book.losses()                              # expected loss, VaR and ES
        book.term_structure_chart("Camelot Rail")  # a Plotly figure
        book.report("pack.pdf")                    # the committee pack

    A book never changes. For other settings, load it again: `jumpcredit.load(book, rate=0.04)`.

    Each table is a new DataFrame with the columns of the command's CSV. Probabilities and rates
    are fractions, and times are in years. Its `attrs["notes"]` says what the figures assume.

    A `scenario` is the name of one that is saved in the book, or shocks such as
    `{"equity_shock": -0.3}`. The other keys are `debt_shock`, `volatility_shock`,
    `kurtosis_shock`, `rate_shock`, which is added to the rate, and `debt_use`.
    """

    _loaded: Loaded
    _notes: list[str]

    def __init__(self, *_: object, **__: object) -> None:
        """Do not call this. `jumpcredit.load` and `jumpcredit.sample` make a book."""
        raise JumpcreditError("A Book is not made directly. Call `load` or `sample`.")

    @classmethod
    def _of(cls, loaded: Loaded, notes: list[str]) -> Self:
        book = cls.__new__(cls)
        book._loaded, book._notes = loaded, notes
        return book

    def __repr__(self) -> str:
        book = self._loaded.book
        issuers = formats.count(len(book.issuers), "issuer")
        positions = formats.count(len(book.holdings.positions), "position")
        when = f", as of {book.settings.as_of}" if book.settings.as_of else ""
        return " ".join([f"<Book of {issuers} and {positions}{when}.", *self._notes]) + ">"

    @property
    def issuers(self) -> list[str]:
        """The issuers' names, as the column `issuer` has them."""
        return self._loaded.book.names

    def pds(
        self,
        horizons: float | Sequence[float] = 1,
        *,
        band: bool = False,
        empirical: bool = False,
        scenario: str | Mapping[str, float | str] | None = None,
    ) -> pd.DataFrame:
        """Return a row for each issuer, model and horizon, as the command `score` writes it.

        Where `status` is not "ok", `pd` is NaN and `message` says why. `band` adds the 90% band,
        and `empirical` the PD from real defaults, the implied rating and the typical CDS spread.
        """
        with Notebook() as caller:
            years = arguments.numbers("horizons", horizons) or [1.0]
            require_horizons(years)
            self._loaded.require_usable(caller)
            table = pd_table(
                self._loaded.book,
                years,
                self._scenario(scenario),
                caller,
                band=bool(arguments.switch("band", band)),
                empirical=bool(arguments.switch("empirical", empirical)),
            )
            return plain(table, caller.notes)

    def watchlist(
        self,
        *,
        since: str | date | None = None,
        scenario: str | Mapping[str, float | str] | None = None,
    ) -> pd.DataFrame:
        """Return each issuer's level and its reason, the worst first, as `watch` writes them.

        Changes are counted `since` the book's last pack, or else a month ago.
        """
        with Notebook() as caller:
            day = arguments.day("since", since)
            self._loaded.require_usable(caller)
            table = watch_table(self._loaded, day, self._scenario(scenario), caller)
            return plain(table, caller.notes)

    def losses(
        self,
        *,
        levels: float | Sequence[float] | None = None,
        pd_sources: str | Sequence[str] = "empirical",
        scenario: str | Mapping[str, float | str] | None = None,
    ) -> pd.DataFrame:
        """Return a year's expected loss, VaR and ES, as the command `portfolio` writes them.

        There is a row for each of the `levels`, by default 0.99 and 0.999, and each source of PDs:
        "empirical", "rating" or a model. The losses leave out the `uncovered_exposure`.
        """
        with Notebook() as caller:
            tables = self._loss_tables(
                arguments.keywords("pd_sources", pd_sources),
                arguments.numbers("levels", levels),
                scenario,
                caller,
            )
            return plain(tables.summary, caller.notes)

    def contributions(
        self,
        *,
        level: float = 0.999,
        pd_source: str = "empirical",
        scenario: str | Mapping[str, float | str] | None = None,
    ) -> pd.DataFrame:
        """Return each borrower's PD, expected loss and part of the ES, the largest first."""
        with Notebook() as caller:
            source = arguments.text_item("pd_source", pd_source).lower()
            confidence = arguments.number_item("level", level)
            tables = self._loss_tables((source,), [confidence], scenario, caller)
            return plain(tables.contributions, caller.notes)

    def term_structure_chart(
        self, issuer: str, *, longest: float = 10, band: bool = False, log: bool = False
    ) -> Figure:
        """Draw each model's PD against the horizon, with the empirical PD.

        It runs to `longest` years, or to the debt's maturity if that is later.
        """
        with Notebook() as caller:
            return charts.term_structure(
                self._loaded.book,
                arguments.text_item("issuer", issuer),
                arguments.number_item("longest", longest),
                bool(arguments.switch("band", band)),
                bool(arguments.switch("log", log)),
                caller,
            )

    def convergence_chart(self, issuer: str) -> Figure:
        """Draw how much each model's parameters changed at each step of the calibration."""
        with Notebook() as caller:
            name = arguments.text_item("issuer", issuer)
            return charts.convergence(self._loaded.book, name, caller)

    def stability_chart(self, issuer: str) -> Figure:
        """Draw each fitted parameter against the debt maturity assumed, from 1 to 15 years."""
        with Notebook() as caller:
            name = arguments.text_item("issuer", issuer)
            return charts.stability(self._loaded.book, name, caller)

    def ranking_chart(
        self, *, horizon: float = 1, lead: str | None = None, top: int = 20
    ) -> Figure:
        """Draw the `top` riskiest issuers, with each model's PD.

        The `lead` ranks them. It is a model or "empirical", and by default the one of the pack.
        """
        with Notebook() as caller:
            book = self._loaded.book
            self._loaded.require_usable(caller)
            years = arguments.number_item("horizon", horizon)
            return charts.ranking(
                book,
                years,
                (arguments.text("lead", lead) or pack.chosen_lead(book, years)).lower(),
                arguments.whole_number("top", top, 1) or len(book.issuers),
                caller,
            )

    def report(
        self,
        path: str | PathLike[str],
        *,
        title: str | None = None,
        pages: Literal["all", "agenda"] | None = None,
        horizons: float | Sequence[float] | None = None,
        lead: str | None = None,
        since: str | date | None = None,
        levels: float | Sequence[float] | None = None,
        pd_sources: str | Sequence[str] | None = None,
        scenario: str | Mapping[str, float | str] | None = None,
    ) -> None:
        """Write the committee pack to a .pdf, .pptx or .xlsx file, as the command `report` does.

        With `pages="agenda"`, only the watchlist and the largest contributors get a page. Issuers
        are ranked by the `lead` at the first of the `horizons`. What is left out is as a saved
        book chose it in the dashboard.
        """
        with Notebook() as caller:
            out = arguments.path("path", path)
            require_writable(out, self._loaded.paths, caller.name("path"))
            about_losses = {"pd_sources": pd_sources, "levels": levels}
            choices = pack.PackChoices(
                title=arguments.text("title", title),
                pages=arguments.choice("pages", pages, get_args(pack.Pages)),
                horizons=arguments.numbers("horizons", horizons),
                lead=(arguments.text("lead", lead) or "").lower(),
                scenario=self._scenario(scenario),
                since=arguments.day("since", since),
                pd_sources=arguments.keywords("pd_sources", pd_sources),
                levels=arguments.numbers("levels", levels),
                about_losses=[name for name, value in about_losses.items() if value is not None],
            )
            self._loaded.require_usable(caller)
            pack.write_report(self._loaded, out, choices, caller)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a .jumpcredit file, which the dashboard, the commands and `load` open."""
        with Notebook() as caller:
            out = arguments.path("path", path)
            if out.suffix != SUFFIX:
                raise InputError(f"{out.name} is no name for a book.", f"End `path` with {SUFFIX}.")
            # A book may replace the file that it came from, unless issuers would be lost.
            protected = self._loaded.paths if self._loaded.is_narrowed else []
            require_writable(out, protected, caller.name("path"))
            if self._loaded.book.settings.repair:
                caller.warn(
                    "`repair` is not saved, since the dashboard cannot turn it off. "
                    "Accept the repairs there, or give it again to `load`."
                )
            write(out, self._as_file(repair=False), caller.name("path"))

    def _as_file(self, **settings: Any) -> bytes:
        book = set_settings(**settings)(self._loaded.book)
        # A date that nobody chose must not stay behind when later rows are added.
        if book.last_date and book.settings.book_end == book.last_date:
            book = set_settings(as_of=None)(book)
        return write_book(set_settings(book_end=None)(book))

    def _loss_tables(
        self,
        sources: Sequence[str] | None,
        levels: Sequence[float] | None,
        scenario: object,
        caller: Notebook,
    ) -> LossTables:
        sources = sources or (formats.EMPIRICAL,)
        return loss_tables(self._loaded.book, sources, levels, self._scenario(scenario), caller)

    def _scenario(self, scenario: object) -> Scenario | None:
        if isinstance(scenario, str):
            return scenario_of(self._loaded.book, scenario, {})
        shocks: dict[str, float | str] = {}
        for key, value in arguments.pairs("scenario", scenario):
            if key not in _SCENARIO_KEYS:
                raise InputError(
                    f"`scenario` has the unknown key {key!r}.", f"Use {', '.join(_SCENARIO_KEYS)}."
                )
            if key == "debt_use":
                shocks[key] = arguments.choice_item(key, value, DEBT_USES)
            else:
                shocks[key] = arguments.number_item(key, value)
        return scenario_of(self._loaded.book, None, shocks)
