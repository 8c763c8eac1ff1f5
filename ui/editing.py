"""Editable tables whose every change goes straight to the book."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from jumpcredit.data.errors import InputError


def editor(
    table: pd.DataFrame, name: str, save: Callable[[dict[str, Any]], object], **options: Any
) -> None:
    """`save` gets Streamlit's record of edited, added and deleted rows.

    The grid then starts afresh from the book, so it never shows a value that was refused, and
    never replays an old edit over a newer change from the sidebar or an undo.
    """
    key = f"{name} {st.session_state.get(f'{name} edition', 0)}"

    def apply() -> None:
        try:
            save(st.session_state[key])
        except InputError as error:
            st.session_state["problem"] = str(error)
        st.session_state[f"{name} edition"] = st.session_state.get(f"{name} edition", 0) + 1

    st.data_editor(table, key=key, on_change=apply, hide_index=True, placeholder="", **options)
