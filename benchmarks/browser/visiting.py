"""What the measurements in the browser share."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter
from typing import Any

from benchmarks.timing import Result
from data.books.book import Book
from data.storage.store import Store
from data.storage.tokens import new_token
from tests.browser.driving import Server, chromium

PROGRESS = "document.querySelector('[role=progressbar]')"
_PATIENCE_MILLISECONDS = 200_000
_IDLE = """document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'
    && !document.querySelector('[data-testid=stSkeleton]')
    && [...document.querySelectorAll('[data-testid=stPlotlyChart]')].every(
        chart => chart.querySelector('.cartesianlayer'))"""
_NOTE_A_RUN = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    window.hasRun = false;
    new MutationObserver(() => window.hasRun = true)
        .observe(app, {attributeFilter: ['data-test-script-state']});
}"""


@contextmanager
def dashboard() -> Iterator[tuple[Any, Any]]:
    """A browser, and a server with no books and no fits."""
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        os.environ["JUMPCREDIT_DATA"] = folder
        with Server(folder) as server:
            yield browser, server


def with_dashboard(
    measure: Callable[[Any, Any], Iterator[Result]],
) -> Callable[[], Iterator[Result]]:
    def part() -> Iterator[Result]:
        with dashboard() as (browser, server):
            yield from measure(browser, server)

    return part


def plain_app(script: str) -> list[str]:
    """The command for a yardstick in this folder, to be completed by a port."""
    path = str(Path(__file__).with_name(script))
    return [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        path,
        "--server.headless=true",
        "--server.port",
    ]


def address(book: Book, page: str = "") -> str:
    store = Store(new_token())
    store.change(lambda _: book)
    return f"{page}?book={store.token}"


def wait_for(visitor: Any, condition: str) -> float:
    visitor.page.wait_for_function(condition, polling=25, timeout=_PATIENCE_MILLISECONDS)
    return perf_counter()


def drawn(title: str) -> str:
    return f"document.querySelector('h1')?.innerText.startsWith('{title}') && {_IDLE}"


def click_through(visitor: Any, title: str) -> float:
    """Starts for a page, and returns when the click was made."""
    link = visitor.link_to(title)
    link.hover()
    started = perf_counter()
    link.click()
    return started


def time_page(visitor: Any, title: str) -> float:
    started = click_through(visitor, title)
    taken = wait_for(visitor, drawn(title)) - started
    visitor.settle()
    return taken


def time_action(visitor: Any, act: Callable[[], object]) -> float:
    """Until the run that it starts has ended, and its charts are drawn."""
    visitor.page.evaluate(_NOTE_A_RUN)
    started = perf_counter()
    act()
    taken = wait_for(visitor, f"window.hasRun && {_IDLE}") - started
    visitor.settle()
    return taken


def enter_debt(visitor: Any, debt: float) -> Any:
    box = visitor.sidebar.get_by_role("textbox", name="Debt")
    box.fill(str(debt))
    return box
