"""Makes a widget's callback run for what the user did, to its end, and for nothing else.

Streamlit falls short of that in two ways, and has no setting for either. So this file, and no
other, reaches into its private parts. `tests/ui/test_interactions.py` fails if they change.

- A callback is stopped where it next touches the session's state, once another request has come.
  An edit that is followed at once by a click or a reload would never be saved.
- Every request has the value of every widget, and one that differs from the server's is taken for
  an edit. But a browser that has not yet shown the last run sends the values from before it, and
  those would be saved over newer ones.
"""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state import SafeSessionState, SessionState

_MEMORY = "what the browser may show"
_CLICKS = ("trigger_value", "string_trigger_value", "json_trigger_value")
_streamlits_take_request = SafeSessionState.on_script_will_rerun
_streamlits_call_callbacks = SessionState._call_callbacks


@dataclass
class _Browser:
    """What is known of a tab from its earlier requests.

    `values` has, by widget id, the last value that the tab sent and those drawn for it since.
    """

    page: str = ""
    values: dict[str, list[Any]] = field(default_factory=dict)


def protect_callbacks() -> None:
    """Put both corrections in place, for every tab. Calling it again changes nothing."""
    SafeSessionState.on_script_will_rerun = _take_request_uninterrupted  # type: ignore[assignment]
    SessionState._call_callbacks = _call_callbacks_of_edits  # type: ignore[assignment]


def sent_by_browser(key: str, otherwise: Any) -> Any:
    """Return the value that the browser sent for a widget. Call it after drawing the widget."""
    context = get_script_run_ctx()
    if context is None:
        return otherwise
    session = context.session_state._state
    return session._new_widget_state.get(session._get_widget_id(key), otherwise)


def _take_request_uninterrupted(
    session: SafeSessionState, sent: WidgetStates | None, **options: Any
) -> None:
    check_for_interruption = session._yield_callback
    # Plain assignment would store a key in the session's state.
    object.__setattr__(session, "_yield_callback", lambda: None)
    try:
        _streamlits_take_request(session, sent, **options)
    finally:
        object.__setattr__(session, "_yield_callback", check_for_interruption)


def _call_callbacks_of_edits(session: SessionState, **options: Any) -> None:
    if context := get_script_run_ctx():
        browser = st.session_state.setdefault(_MEMORY, _Browser())
        is_same_page = context.page_script_hash == browser.page
        browser.page = context.page_script_hash
        may_be_an_edit = is_same_page and not context.fragment_ids_this_run
        _pass_over_old_values(session, browser, may_be_an_edit)
    _streamlits_call_callbacks(session, **options)


def _pass_over_old_values(session: SessionState, browser: _Browser, may_be_an_edit: bool) -> None:
    """Mark as unchanged each widget whose value is one that the tab may still have been showing."""
    sent, drawn = session._new_widget_state, session._old_state
    changed = [widget for widget in sent if session._widget_changed(widget)]
    old = [widget for widget in changed if sent.get(widget) in browser.values.get(widget, [])]
    # A user can enter an old value again, as after an undo. Then nothing else explains the request.
    if may_be_an_edit and len(changed) == 1:
        old = []

    for widget in _widgets_that_save_a_value(session):
        if widget in sent and widget not in old:
            browser.values[widget] = [sent[widget]]
        elif widget in drawn:
            values = browser.values.setdefault(widget, [])
            if drawn[widget] not in values:
                values.append(drawn[widget])
    for widget in old:
        drawn[widget] = sent[widget]


def _widgets_that_save_a_value(session: SessionState) -> list[str]:
    """List the widgets that could send an old value. A button cannot: a click is sent once."""
    return [
        widget
        for widget, about in session._new_widget_state.widget_metadata.items()
        if about.callback and about.value_type not in _CLICKS
    ]
