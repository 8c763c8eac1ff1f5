"""What each column of a table was taken for, in boxes that change it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial

import streamlit as st

from analysis.wording import formats
from data.issuers.units import UNITS
from data.reading import Heading, Table
from data.reading.account import ROLE_WORDS
from data.reading.answers import address_key, label_choice, meaning_in
from data.reading.cells.debt_lines import sounds_like_debt
from data.reading.cells.labels import MEANINGS
from data.reading.cells.units import CURRENCY_CODES
from data.reading.cells.vocabulary import DEBT_FIELDS
from data.reading.overrides import (
    AMOUNTS_IN,
    MAY_REPEAT,
    MOST_LABELS_ASKED,
    RATE_UNITS,
    Choices,
    roles_for,
)
from data.reading.roles.rates import tenor_in
from ui import state, text, widgets

from .import_draft import Controls

_MOST_BOXES, _MOST_ALIKE, _WIDTH, _LABEL_WIDTH = 18, 4, 160, 270
# Shorter words, which fit a box.
_WORDS = ROLE_WORDS | {"alias": "Identifier", "default_flag": "Marks defaults", "weight": "Weight"}
_MOST_ANSWERED = 200
_TENORS = ["1M", "3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "20Y", "30Y"]


@dataclass
class Columns:
    control: Controls
    table: Table

    def show(self, but: Collection[str] = ()) -> None:
        shown, key = self._likely(), self.control.key("more columns")
        others = [each for each in self.table.headings if each not in shown]
        shown += [each for each in others if each.header in st.session_state.get(key, [])]
        with st.container(horizontal=True):
            for heading in (each for each in shown if each.header not in but):
                with st.container(width=_WIDTH, gap="xxsmall"):
                    self._boxes(heading)
            if others:
                label = f"Show any of {formats.count(len(others), 'other header')}"
                headers = [each.header for each in others]
                st.multiselect(label, headers, key=key, placeholder="Type to search", width=240)

    def unit(self) -> None:
        widgets.bound(
            st.selectbox,
            "Amounts are in",
            key=self.control.key("amounts"),
            current=dict(self.table.chosen).get(AMOUNTS_IN, ""),
            save=lambda unit: self._save(((AMOUNTS_IN, unit),)),
            options=["", *UNITS],
            format_func=lambda unit: UNITS[unit].label.capitalize() if unit else "As the file says",
            help="With a unit for both the equity and the debt, the debt is converted.",
            width=_WIDTH,
        )

    def show_labels(self) -> None:
        """A box for each label that the user has explained, or has yet to."""
        answered = [label for label in self.table.labels if label.is_answered]
        unknown = [label for label in self.table.labels if not label.meaning]
        shown = {*answered[:_MOST_ANSWERED], *unknown[:MOST_LABELS_ASKED]}
        if not shown:
            return
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for label in (each for each in self.table.labels if each in shown):
                widgets.bound(
                    st.selectbox,
                    text.markdown(f"{formats.shortened(label.text, 48)} ({label.amount})"),
                    key=self.control.key(f"label {label.address}"),
                    current=label.meaning or None,
                    save=partial(self._explain, label.address),
                    options=list(MEANINGS[label.role]),
                    format_func=MEANINGS[label.role].get,
                    placeholder="Say what it means",
                    help=text.markdown(f"{label.text}, under {label.header}"),
                    width=_LABEL_WIDTH,
                )

    def _explain(self, address: str, meaning: str | None) -> None:
        chosen = [
            (role, old)
            for role, old in self.table.chosen
            if not meaning_in(role) or address_key(old) != address_key(address)
        ]
        if meaning:
            chosen.append(label_choice(address, meaning))
        self.control.draft.choose(self.control.sheet, "columns", tuple(chosen))

    def show_answers(self, answers: Mapping[str, Choices]) -> None:
        """Show a button for each answer.

        A role that ends in a colon also gets a box for its tenor, its currency or its values.
        """
        for words, choices in answers.items():
            (role, header), key = choices[0], self.control.key(f"answer {words}")
            if role.endswith(":"):
                label, offered = self._qualifiers(role[:-1], header)
                most = 1 if role == "exposure:" else None
                said = st.multiselect(
                    label, offered, key=f"{key} {header}", max_selections=most, width=240
                )
                choices = ((_qualified(role[:-1], said), header),) if said else ()
            label = text.markdown(formats.shortened(words, 60))
            st.button(label, key=key, disabled=not choices, on_click=self._save, args=(choices,))

    def _boxes(self, heading: Heading) -> None:
        header, (role, _, said) = heading.header, heading.role.partition(":")
        offered = [*roles_for(self.control.draft.purpose), *filter(_WORDS.get, [role])]
        widgets.bound(
            st.selectbox,
            text.markdown(formats.shortened(header, 48)),
            key=self.control.key(f"column {header}"),
            current=role if role in offered else None,
            save=lambda new: self._save(((new or "ignore", header),)),
            options=list(dict.fromkeys(offered)),
            format_func=_WORDS.get,
            placeholder="Not used",
            help=text.markdown(f"{header} holds {formats.listing(heading.values, 3) or 'nothing'}"),
        )
        if role in ("rate", "default_flag"):
            current = said.split(",") if said else []
            label, offered = self._qualifiers(role, header)
            # A unit is stored after its tenor.
            offered += RATE_UNITS if role == "rate" and current else []
            widgets.bound(
                st.multiselect,
                label,
                key=self.control.key(f"{role} {header}"),
                current=current,
                save=partial(self._qualify, role, header),
                options=list(dict.fromkeys([*offered, *current])),
                accept_new_options=True,
                placeholder="Tenor as found" if role == "rate" else "Values as found",
                label_visibility="collapsed",
                wrap=True,
            )

    def _qualifiers(self, role: str, header: str) -> tuple[str, list[str]]:
        name = text.markdown(formats.shortened(header, 20))
        if role == "rate":
            return f"Tenor of {name}", list(_TENORS)
        if role == "exposure":
            return f"Currency of {name}", sorted(CURRENCY_CODES)
        values = (each.values for each in self.table.headings if each.header == header)
        return f"Defaults in {name}", [*dict.fromkeys(v.replace(",", "") for v in next(values, ()))]

    def _qualify(self, role: str, header: str, said: list[str]) -> None:
        if role == "rate" and said and said[-1] not in RATE_UNITS and not tenor_in(said[-1]):
            state.refuse(f"“{said[-1]}” is not a tenor. Write it as 3M or 5Y.")
        else:
            self._save(((_qualified(role, said), header),))

    def _likely(self) -> list[Heading]:
        """Choose the columns that get a box: all of a few, or of many those that may be used."""
        headings = self.table.headings
        named = {header for role, header in self.table.chosen if role != "series"}
        alike = [each for each in headings if each.role in ("series", "rate")]
        if len(headings) <= _MOST_BOXES and len(alike) <= _MOST_ALIKE + 1:
            return list(headings)
        used = [each for each in headings if each.role not in ("", "series", "rate")]
        debts = [each for each in headings if not each.role and sounds_like_debt(each.header)]
        likely = set([*used, *alike[:_MOST_ALIKE], *debts][:_MOST_BOXES])
        return [each for each in headings if each in likely or each.header in named]

    def _save(self, choices: Choices) -> None:
        """Save the role chosen for each header. An empty role removes the header's choice."""
        chosen = list(self.table.chosen)
        for role, header in choices:
            field = role.partition(":")[0]
            may_repeat = field in MAY_REPEAT or bool(meaning_in(role))
            chosen = [
                (old_role, old_header)
                for old_role, old_header in chosen
                if (old_header != header or AMOUNTS_IN in (role, old_role))
                and (old_role.partition(":")[0] != field or may_repeat)
            ]
            # A line of debt joins those that are shown as the same kind.
            alike = []
            if role in DEBT_FIELDS:
                alike = [each.header for each in self.table.headings if each.role == role]
            chosen += [(role, each) for each in (*alike, header) if role and each]
        self.control.draft.choose(self.control.sheet, "columns", tuple(dict.fromkeys(chosen)))


def _qualified(role: str, said: list[str]) -> str:
    """Join a role to the words picked for it, as in "rate:5Y,bp". Return "" if it lacks any.

    A rate needs a tenor, and takes only the last tenor and the last unit that were picked.
    """
    if role != "rate":
        return f"{role}:{','.join(said)}" if said else ""
    tenors = [word for word in said if word not in RATE_UNITS]
    units = [word for word in said if word in RATE_UNITS]
    if not tenors:
        return ""
    if not units:
        return f"rate:{tenors[-1]}"
    return f"rate:{tenors[-1]},{units[-1]}"
