"""A file on its way in, whatever it holds, and the widgets that override how it is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from data.books import column_choices
from data.books.book import Book
from data.errors import InputError
from data.reading import Overrides, Purpose, Reading, Unread, read_file
from data.storage.book_file import is_book
from ui import state, text, widgets

CONTENTS = {"market_cap": "Market caps", "price": "Share prices", "issuers": "Debt and details"}
CONTENTS["defaults"] = "Dates of default"
LABELS = {
    "purpose": "The figures are",
    "value_kind": "The values are",
    "unit": "The rates are in",
    "share_classes": "Classes of share",
    "date_order": "Date order",
    "decimal_mark": "Decimal mark",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "value_column": "Value column",
}
_WORDS = CONTENTS | {".": "Point: 1,234.5", ",": "Comma: 1.234,5", "bp": "Basis points"}
_WORDS |= {"add": "Add them up", "apart": "Keep them apart"}


@dataclass
class Draft:
    """A file on its way in, with the user's choices. It is read again only when they change."""

    key: str
    name: str
    content: bytes
    purpose: Purpose
    overrides: Overrides = field(default_factory=Overrides)
    outcome: Reading | InputError | None = None
    was_refused: bool = False

    def read(self) -> Reading | InputError:
        if is_book(self.content):
            return InputError(f"{self.name} is a saved book.", "Open it on the Manage books tab.")
        if self.outcome is None:
            remembered = column_choices.remembered(state.book(), self.purpose)
            try:
                with st.spinner(text.markdown(f"Reading {self.name}")):
                    overrides = replace(self.overrides, remembered=remembered)
                    self.outcome = read_file(self.name, self.content, overrides, self.purpose)
            except InputError as error:
                # The traceback would keep the whole table in memory.
                self.outcome = error.with_traceback(None)
                self.was_refused = True
        return self.outcome

    def of_sheet(self, sheet: str) -> Overrides:
        return dict(self.overrides.per_sheet).get(sheet, Overrides(columns=self.overrides.columns))

    def choose(self, sheet: str, override: str, value: Any) -> None:
        changes = {override: value}
        if override == "purpose" and value in ("market_cap", "price"):
            changes = {"purpose": "history", "value_kind": value}
        elif override == "purpose":
            changes |= {"value_kind": None}
        elif override == "header_row":  # columns are chosen by their headers
            changes |= {"columns": None}
        if override not in ("encoding", "sheet"):
            own = {sheet: replace(self.of_sheet(sheet), **changes)}
            changes = {"per_sheet": tuple((dict(self.overrides.per_sheet) | own).items())}
        self.overrides, self.outcome = replace(self.overrides, **changes), None

    def reset(self) -> None:
        """No columns are chosen, not even those that the book remembers."""
        self.overrides, self.outcome = Overrides(columns=()), None

    @property
    def has_choices(self) -> bool:
        unread = [self.outcome.table] if isinstance(self.outcome, Unread) else []
        tables = self.outcome.tables if isinstance(self.outcome, Reading) else unread
        is_set = replace(self.overrides, columns=None) != Overrides()
        return is_set or any(table and table.chosen for table in tables)


def uploaded(label: str, purpose: Purpose) -> list[Draft]:
    uploads = st.file_uploader(label, accept_multiple_files=True, key=input_key("files", purpose))
    return [Draft(each.file_id, each.name, each.getvalue(), purpose) for each in uploads]


def input_key(what: str, purpose: Purpose) -> str:
    return f"{purpose} {what} {st.session_state.get(f'{purpose} round', 0)}"


def clear_inputs(purpose: Purpose) -> None:
    """An uploader can be emptied only by giving it a new key."""
    st.session_state[f"{purpose} round"] = st.session_state.get(f"{purpose} round", 0) + 1


def with_choices(book: Book, purpose: Purpose, readings: Iterable[Reading]) -> Book:
    chosen = {table.signature: table.chosen for each in readings for table in each.tables}
    return column_choices.remembering(book, purpose, chosen)


@dataclass
class Controls:
    """Widgets that show how a sheet was read, and override it when changed."""

    draft: Draft
    sheet: str

    def key(self, what: str) -> str:
        return f"import {what} {self.draft.key} {self.sheet}"

    def bound(self, widget: Any, label: str, override: str, current: Any, **options: Any) -> None:
        save = partial(self.draft.choose, self.sheet, override)
        widgets.bound(widget, label, key=self.key(override), current=current, save=save, **options)

    def select(self, override: str, current: Any, choices: Sequence[str], **options: Any) -> None:
        is_a_name = override in ("sheet", "value_column", "encoding")
        options["options"] = list(dict.fromkeys([*choices, *filter(None, [current])]))
        options["format_func"] = str if is_a_name else _in_words
        self.bound(st.selectbox, LABELS[override], override, current, **options)


def _in_words(choice: str) -> str:
    return _WORDS.get(choice) or choice.replace("-", " ").replace("bp", "basis points").capitalize()
