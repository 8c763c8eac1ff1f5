"""Widgets that show a value from the book and save it back, so it holds on every page."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar

import streamlit as st

from analysis.progress import Progress
from analysis.wording import formats
from data import typed_numbers
from data.books import editing
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.scenario import Scenario

from . import interactions, reconnection, state, text

Result = TypeVar("Result")

_HORIZONS = (0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0)
_QUIET_SECONDS = 0.3
_MOST_TAGS = 60
_NOT_ON_SCREEN = object()


@dataclass(frozen=True)
class _Drawn:
    """How a bound widget was last drawn.

    `identity` is what Streamlit tells widgets apart by. `overwrote` says that the value was sent
    to a widget that was already on the screen, where the user may have been changing it.
    """

    identity: object
    value: Any
    overwrote: bool


def bound(
    widget: Callable[..., Any],
    label: str,
    *,
    key: str,
    current: Any,
    save: Callable[[Any], object],
    **options: Any,
) -> Any:
    """Draw a widget that shows `current` and calls `save` on a change. Return `current`."""
    plain_options = {name: value for name, value in options.items() if not callable(value)}
    identity = st.session_state.get("page"), label, plain_options
    last: _Drawn | None = st.session_state.pop(f"{key} as drawn", None)
    # The value is sent only if the browser may lack it, so that a rerun disturbs no one's typing.
    is_sent = _may_show_another_value(key, last, identity, current)
    if is_sent:
        st.session_state[key] = current

    def save_if_changed() -> None:
        if st.session_state[key] != current:
            save(st.session_state[key])

    widget(label, key=key, on_change=save_if_changed, **options)
    on_screen = interactions.sent_by_browser(key, otherwise=_NOT_ON_SCREEN)
    was_on_screen = on_screen is not _NOT_ON_SCREEN
    st.session_state[f"{key} as drawn"] = _Drawn(identity, current, is_sent and was_on_screen)
    if was_on_screen and on_screen != current and reconnection.is_first_run():
        _say_what_was_put_back(label)
    return current


def _may_show_another_value(key: str, last: _Drawn | None, identity: object, current: Any) -> bool:
    # Streamlit puts a widget back to its default when its page or its options change.
    if last is None or last.identity != identity or key not in st.session_state:
        return True
    if st.session_state[key] != current:
        return True
    # An edit may have crossed the value that was last sent, which then took its place on screen.
    return last.overwrote and last.value != current


def _say_what_was_put_back(label: str) -> None:
    st.toast(
        f"“{label}” is back at its saved value, after a lost connection.",
        icon=":material/warning:",
        duration="infinite",
    )


def number(
    label: str,
    *,
    key: str,
    current: float | None,
    save: Callable[[Any], object],
    limits: tuple[float, float] | None = None,
    required: bool = False,
    **options: Any,
) -> None:
    """A box for a number, which refuses what it cannot read. An empty one saves None."""

    def read(typed: str) -> None:
        try:
            value = typed_numbers.parsed(typed)
            if value is None and required:
                raise InputError(f"{label} cannot be empty.", "Give a number.")
            if value is not None and limits and not limits[0] <= value <= limits[1]:
                raise InputError(f"{label} must be from {limits[0]:g} to {limits[1]:g}.")
        except InputError as error:
            state.refuse(error)
        else:
            save(value)

    shown = typed_numbers.written(current)
    bound(st.text_input, label, key=key, current=shown, save=read, autocomplete="off", **options)


def percentage(
    label: str, key: str, current: float | None, save: Callable[[Any], object], **options: Any
) -> None:
    """A box for a fraction, which is shown and typed in percent."""
    number(
        label,
        key=key,
        current=None if current is None else 100 * current,
        save=lambda typed: save(None if typed is None else typed / 100),
        **{"limits": (0, 100), **options},
    )


def remembered(
    widget: Callable[..., Any], label: str, key: str, initial: Any, **options: Any
) -> Any:
    """Draw a widget whose value the book remembers. One no longer on offer becomes `initial`."""
    current, offered = state.view().get(key, initial), options.get("options")
    if isinstance(current, list) and isinstance(initial, list) and offered is not None:
        current = _still_offered(current, offered, initial)
    elif type(current) is not type(initial) or (offered is not None and current not in offered):
        current = initial
    return bound(
        widget,
        label,
        key=key,
        current=current,
        save=lambda new: state.remember(key, new),
        **options,
    )


def _still_offered(chosen: list[Any], offered: Sequence[str], initial: list[str]) -> list[str]:
    """The saved choices that are on offer, or `initial` if all of them have gone."""
    if not chosen:
        return []
    known = set(offered)
    return [each for each in chosen if isinstance(each, str) and each in known] or initial


def switch(label: str, key: str, choices: Sequence[str], **options: Any) -> str:
    """A row of choices, of which the first is the default."""
    options = {"label_visibility": "collapsed", "required": True, **options}
    return remembered(st.segmented_control, label, key, choices[0], options=choices, **options)


def log_scale(key: str, at_first: bool = False) -> bool:
    """Ask whether a chart's axis is to be logarithmic."""
    choices = ["Log", "Linear"] if at_first else ["Linear", "Log"]
    return switch("Scale", key, choices, format_func="{} scale".format) == "Log"


def horizon() -> float:
    """The horizon that Compare, History, Stress, Model checks and the pack share."""
    issuer = state.issuer()
    offered = sorted({*_HORIZONS, float(issuer.maturity) if issuer else 1.0})
    options = {"options": offered, "format_func": formats.years, "width": 130}
    return remembered(st.selectbox, "Horizon", "horizon", 1.0, **options)


def lead_model() -> str:
    """Ask which model to show where there is room for only one."""
    settings = state.settings()
    options = {"options": settings.models, "format_func": formats.model_label, "width": 140}
    # Choosing a model here must not take the lead from the empirical PD on the other pages.
    key = "lead model" if state.view().get("lead") == formats.EMPIRICAL else "lead"
    return remembered(st.selectbox, "Model", key, settings.lead_model, **options)


def scenario(width: int | str = 200) -> Scenario | None:
    """The saved scenario that the ranking and the pack apply."""
    book = state.book()
    bound(
        st.selectbox,
        "Scenario",
        key="scenario",
        current=book.scenario.name if book.scenario else "",
        save=lambda name: state.change(editing.set_book(chosen_scenario=name)),
        options=["", *(each.name for each in book.scenarios)],
        format_func=lambda name: name or "None",
        help="Save scenarios on the Stress page.",
        width=width,
    )
    return book.scenario


def issuers(label: str, key: str, initial: Sequence[str], **options: Any) -> list[Issuer]:
    """Ask for issuers. Very many are only counted, since a tag for each stalls the browser."""
    book, saved = state.book(), state.view().get(key)
    names = _still_offered(saved, book.names, []) if isinstance(saved, list) else []
    if len(names) > _MOST_TAGS:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{len(names):,} issuers are chosen.**", width="content")
            st.button("Clear the choice", on_click=state.remember, args=(key, []))
        return book.named(names)
    options = {
        "options": book.names,
        "format_func": formats.titles(book.issuers).get,
        "wrap": True,
        **options,
    }
    names = remembered(st.multiselect, label, key, list(initial), **options)
    return book.named(names)


def issuer_and_others(key: str, issuer: Issuer, most: int = 7) -> list[Issuer]:
    """Ask which issuers to compare with the open one. Return it, and then those."""
    book = state.book()
    others = [name for name in book.names if name != issuer.name]
    options = {
        "options": others,
        "max_selections": most,
        "placeholder": "Add issuers",
        "format_func": formats.titles(book.issuers).get,
    }
    names = remembered(st.multiselect, "Compare with", key, [], **options)
    return [issuer, *book.named(names)]


def grid_key(name: str) -> str:
    return f"{name} grid {st.session_state.get(f'{name} edition', 0)}"


def renew_grid(name: str) -> None:
    """Give a grid a new key, so that it drops its own edits and shows the book's figures."""
    st.session_state[f"{name} edition"] = st.session_state.get(f"{name} edition", 0) + 1


def popover(label: str, key: str, show: Callable[[], object]) -> None:
    """Show a button that opens more controls. `show` draws them, and only while it is open.

    A widget in a closed popover can miss the value that it is sent, and would show its default.
    """
    box = st.popover(label, key=key, on_change="rerun")
    if box.open:
        with box:
            show()


def row() -> Any:
    """A line of controls."""
    return st.container(horizontal=True, vertical_alignment="bottom")


def undo_button() -> None:
    """Names the last change to the book, if there is one to take back."""
    if step := state.store().last_change():
        label = text.markdown(f"Undo: {step.label[:60]}")
        st.button(label, key="undo", icon=":material/undo:", on_click=state.undo, args=(step,))


def kept(
    key: str, inputs: object, label: str, work: Callable[[Progress], Result], at_once: bool = True
) -> Result:
    """Return the result of `work`, which is run again only when `inputs` have changed."""
    kept_inputs, result = st.session_state.get(key, (None, None))
    if kept_inputs != inputs:
        with progress(label, at_once) as report:
            result = work(report)
        st.session_state[key] = inputs, result
    else:
        st.empty()  # where the progress bar was, so that the page below keeps its place
    return result


@contextmanager
def progress(label: str, at_once: bool = False) -> Iterator[Progress]:
    """A progress bar that appears only if the work takes long enough to notice."""
    slot, next_update, is_shown = st.empty(), monotonic() + _QUIET_SECONDS, at_once

    def report(done: float) -> None:
        nonlocal next_update, is_shown
        if monotonic() >= next_update:
            slot.progress(min(done, 1.0), label)
            next_update, is_shown = monotonic() + _QUIET_SECONDS / 2, True

    if at_once:
        slot.progress(0.0, label)
    yield report
    if is_shown:  # every message makes the browser render the page again
        slot.empty()
