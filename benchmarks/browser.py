"""The dashboard in Chromium. The browser shares the machine's cores with the server."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

from playwright.sync_api import expect

from analysis.scoring.scores import score
from analysis.wording import formats
from data.books.book import Book
from data.storage.store import Store, new_token
from tests.browser.driving import Server, Visitor, chromium

from .books import authors, simulated
from .timing import Result, megabytes, within

_SESSIONS, _ROUNDS = 10, 6
_CHARTS = {"history": 2, "stress": 2, "model_checks": 3}

# From the Enter key until the frame after the first curve's path has changed.
_TIME_THE_REDRAW = """() => {
    const path = () => document.querySelector('.js-line')?.getAttribute('d');
    const data = () => JSON.stringify(document.querySelector('.js-plotly-plot')?.data?.[0].y);
    const before = data();
    window.redraw = new Promise(done => document.addEventListener('keydown', () => {
        const started = performance.now();
        const look = () => path() && data() !== before
            ? requestAnimationFrame(() => done(performance.now() - started))
            : setTimeout(look, 4);
        look();
    }, {once: true, capture: true}));
}"""
_FIGURE = """() => {
    const chart = document.querySelector('.js-plotly-plot');
    return JSON.stringify({data: chart.data, layout: {...chart.layout, template: undefined}},
        (key, value) => key === '_inputArray' ? undefined : value);
}"""


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        os.environ["JUMPCREDIT_DATA"] = folder
        with Server(folder) as server:
            yield from _redraw(browser, server)
            yield from _pages(browser, server)
            yield from _compare(browser, server)
            yield from _sessions(browser, server)


def _address(book: Book, page: str = "") -> str:
    store = Store(new_token())
    store.change(lambda _: book)
    return f"{page}?book={store.token}"


def _enter_debt(visitor: Any, debt: float) -> Any:
    box = visitor.sidebar.get_by_role("textbox", name="Debt")
    box.fill(str(debt))
    return box


def _time_redraw(visitor: Any, debt: float) -> float:
    box = _enter_debt(visitor, debt)
    visitor.page.evaluate(_TIME_THE_REDRAW)
    box.press("Enter")
    milliseconds = visitor.page.evaluate("window.redraw")
    visitor.settle()
    return milliseconds / 1000


def _redraw(browser: Any, server: Any) -> Iterator[Result]:
    book = authors()
    ours = Visitor(browser, server).open(_address(book))
    figures = []
    for factor in (1.1, 1.2):
        _time_redraw(ours, round(factor * (book.issuers[0].debt or 0)))
        figures.append(json.loads(ours.page.evaluate(_FIGURE)))
    (server.data / "figures.json").write_text(json.dumps(figures))

    script = str(Path(__file__).with_name("constant_page.py"))
    command = [sys.executable, "-m", "streamlit", "run", script, "--server.headless=true"]
    with Server(server.data, [*command, "--server.port"]) as yardstick:
        plain = Visitor(browser, yardstick).open()
        _time_redraw(plain, 1)
        pairs = []
        for turn, issuer in enumerate(book.issuers, 2):
            ours.choose("Issuer", issuer.name)
            debt = round(1.02 * (issuer.debt or 0))
            pairs.append((_time_redraw(ours, debt), _time_redraw(plain, turn)))
        plain.context.close()
    ours.context.close()

    taken, constant = map(median, zip(*pairs, strict=True))
    yield within("Change the debt, until the term structure is redrawn: median issuer", taken, 1)
    measured = f"{taken / constant:.1f}× ({constant:.2f} s)"
    yield Result(
        "The same, against a page of constants", measured, "at most 2×", taken <= 2 * constant
    )
    yield within("The same, slowest issuer", max(pairs)[0], 1)


def _switch_to(visitor: Any, title: str, group: str = "") -> float:
    """Clicks through to a page, and returns when the click was made."""
    if group:
        visitor.page.get_by_text(group).filter(visible=True).first.click()
    links = visitor.page.get_by_test_id("stTopNavDropdownLink" if group else "stTopNavLink")
    link = links.filter(has_text=title, visible=True).first
    link.hover()
    started = perf_counter()
    link.click()
    return started


def _wait_for(visitor: Any, condition: str) -> float:
    visitor.page.wait_for_function(condition, polling=25)
    return perf_counter()


def _drawn(title: str, charts: int) -> str:
    return f"""document.querySelector('h1')?.innerText.startsWith('{title}')
        && document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'
        && document.querySelectorAll('.js-plotly-plot .cartesianlayer').length >= {charts}"""


def _pages(browser: Any, server: Any) -> Iterator[Result]:
    book = authors()
    for position, (page, charts) in enumerate(_CHARTS.items()):
        title = page.replace("_", " ").capitalize()
        view = {"issuer": book.names[position]}
        visitor = Visitor(browser, server).open(_address(replace(book, view=view)))
        started = _switch_to(
            visitor, title, "Validation" if title == "Model checks" else "Analysis"
        )
        taken = _wait_for(visitor, _drawn(title, charts)) - started
        visitor.settle().context.close()
        yield within(f"{title} page, from the click until drawn", taken, 2)


def _compare(browser: Any, server: Any) -> Iterator[Result]:
    visitor = Visitor(browser, server).open(_address(simulated(500)))
    started = _switch_to(visitor, "Compare")
    progress = _wait_for(visitor, "document.querySelector('[role=progressbar]')")
    complete = _wait_for(visitor, _drawn("Compare", 1))
    visitor.settle().context.close()
    yield within("Compare page, 500 issuers × 4 models: progress shows", progress - started, 1)
    yield within("The same, complete", complete - started, 15)


def _sessions(browser: Any, server: Any) -> Iterator[Result]:
    # Every book names its issuer alike, so that only the content can tell them apart.
    issuers = [
        replace(simulated(1, seed=seed).issuers[0], name="Same") for seed in range(_SESSIONS)
    ]
    visitors = [Visitor(browser, server).open(_address(Book((each,)))) for each in issuers]
    memory, checked = [], 0
    for round_number in range(_ROUNDS):
        debt = 9000 + 500 * round_number
        for box in [_enter_debt(visitor, debt) for visitor in visitors]:
            box.press("Enter")
        for visitor, issuer in zip(visitors, issuers, strict=True):
            pds = score([replace(issuer, debt=debt)], Book().settings)["pd"]
            expect(visitor.model_cards).to_have_text([*map(formats.percent, pds)])
            visitor.settle()
            checked += 1
        memory.append(megabytes(server.process.pid))

    errors = server.log.read_text().count("Traceback")
    measured = f"{checked} of {_SESSIONS * _ROUNDS} screens right, {errors} errors"
    yield Result(
        "10 sessions with their own books, changing debt at once", measured, "no errors", not errors
    )
    measured = f"{memory[0]:.0f} MB after one round, {memory[-1]:.0f} MB after {_ROUNDS}"
    yield Result(
        "The same, server memory", measured, "grows under 10%", memory[-1] < 1.1 * memory[0]
    )
