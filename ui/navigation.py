"""The pages. Their addresses are a promise: links to them keep working."""

from pathlib import Path
from typing import Any

import streamlit as st

_FOLDER = Path(__file__).parents[1] / "pages"
GROUPS = {
    "": {
        "term_structure": "Term structure",
        "compare": "Compare",
        "watchlist": "Watchlist",
        "portfolio": "Portfolio",
        "pack": "Committee pack",
        "issuers": "Issuers",
    },
    "Analysis": {"history": "History", "stress": "Stress"},
    "Model validation": {
        "calibration": "Calibration",
        "stability": "Stability",
        "model_checks": "Model checks",
        "backtest": "Backtest",
        "method": "Method",
    },
}


def script(address: str) -> str:
    return str(_FOLDER / f"{address}.py")


def current_page(hidden: bool = False) -> Any:
    groups = {
        group: [st.Page(script(address), title=title) for address, title in pages.items()]
        for group, pages in GROUPS.items()
    }
    return st.navigation(groups, position="hidden" if hidden else "top")


def go_to(address: str) -> None:
    # Dropping the book from the address and adding it again would cost presses of Back.
    st.switch_page(script(address), query_params=st.query_params.to_dict())


def link(address: str, label: str) -> None:
    st.page_link(
        script(address), label=label, icon=":material/arrow_forward:", icon_position="right"
    )
