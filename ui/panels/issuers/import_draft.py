"""A file on its way in, and the widgets that override how it is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from data.errors import InputError
from data.reading import Overrides, Reading, Unread, read_file
from data.reading.overrides import Choices
from data.storage.book_file import is_book
from ui import text, widgets

CONTENTS = {"market_cap": "Market caps", "price": "Share prices", "issuers": "Debt and details"}
CONTENTS["defaults"] = "Dates of default"
_WORDS = {
    "day-first": "Day first",
    "month-first": "Month first",
    "year-first": "Year first",
    ".": "Point: 1,234.5",
    ",": "Comma: 1.234,5",
    **CONTENTS,
}


@dataclass
class Draft:
    """A file on its way in, with the user's choices. It is read again only when they change."""

    key: str
    name: str
    content: bytes
    overrides: Overrides = field(default_factory=Overrides)
    outcome: Reading | InputError | None = None
    was_refused: bool = False

    def read(self, remembered: Mapping[str, Choices]) -> Reading | InputError:
        if is_book(self.content):
            return InputError(f"{self.name} is a saved book.", "Open it on the Book tab.")
        if self.outcome is None:
            try:
                with st.spinner(text.markdown(f"Reading {self.name}")):
                    overrides = replace(self.overrides, remembered=tuple(remembered.items()))
                    self.outcome = read_file(self.name, self.content, overrides)
            except InputError as error:
                # The traceback would keep the whole table in memory.
                self.outcome = error.with_traceback(None)
                self.was_refused = True
        return self.outcome

    def choose(self, sheet: str, override: str, value: Any) -> None:
        changes = {override: value}
        if override == "contents":
            role, kind = (value, None) if value in ("issuers", "defaults") else ("history", value)
            changes = {"role": role, "value_kind": kind}
        if override == "header_row":  # columns are chosen by their headers
            changes |= {"columns": None}
        if override in ("encoding", "sheet"):
            self.overrides = replace(self.overrides, **changes)
        else:
            sheets = dict(self.overrides.per_sheet)
            sheets[sheet] = replace(
                sheets.get(sheet, Overrides(columns=self.overrides.columns)), **changes
            )
            self.overrides = replace(self.overrides, per_sheet=tuple(sheets.items()))
        self.outcome = None

    def reset(self) -> None:
        """No columns are chosen, not even those that the book remembers."""
        self.overrides, self.outcome = Overrides(columns=()), None

    @property
    def has_choices(self) -> bool:
        tables = self.outcome.tables if isinstance(self.outcome, Reading) else ()
        chosen = self.outcome.chosen if isinstance(self.outcome, Unread) else ()
        is_set = replace(self.overrides, columns=None) != Overrides()
        return is_set or bool(chosen) or any(table.chosen for table in tables)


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

    def select(
        self, label: str, override: str, current: Any, choices: Sequence[str], **options: Any
    ) -> None:
        offered = list(dict.fromkeys([*choices, *filter(None, [current])]))
        options |= {"options": offered, "format_func": lambda choice: _WORDS.get(choice, choice)}
        self.bound(st.selectbox, label, override, current, **options)

    def row_number(self, label: str, override: str, current: int | None) -> None:
        self.bound(st.number_input, label, override, current, min_value=1, placeholder="None")


def reset_button(draft: Draft) -> None:
    if draft.has_choices:
        st.button("Forget my choices", key=f"import reset {draft.key}", on_click=draft.reset)
