"""A book of the usual size: the start, a change of debt, the pages, and ten users at once."""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean, median
from time import perf_counter
from typing import Any

from playwright.sync_api import expect

from analysis.scoring.scores import score
from analysis.wording import formats
from benchmarks.books import authors_book, simulated
from benchmarks.timing import Result, megabytes, times, within
from data.books.book import Book
from tests.browser.driving import Server, Visitor

from .visiting import (
    address,
    enter_debt,
    plain_app,
    time_page,
    wait_for,
    with_dashboard,
)

_SESSIONS, _ROUNDS, _STARTS = 10, 30, 5
# These guard against a slowdown. They are the ratios of version 1.2, with room for noise: a fifth
# for a median, and a third for the slowest issuer, which is one timing.
_START_GUARD = 1.8
_REDRAW_GUARD = 2.7
_SLOWEST_REDRAW_GUARD = 4.7
# run.py as it goes on once it has installed, but in this environment.
_RUN = (
    "import run, sys; run.is_ready = lambda _: True; run.PYTHON = sys.executable; "
    "sys.exit(run.main(sys.argv[1:]))"
)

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


@with_dashboard
def start(browser: Any, idle: Any) -> Iterator[Result]:
    def to_first_curve(command: list[str]) -> float:
        server = Server(idle.data, command)
        visitor = Visitor(browser, server)
        started = perf_counter()
        with server:
            visitor.page.goto(server.url, wait_until="commit")
            taken = wait_for(visitor, "document.querySelector('.js-line')") - started
            visitor.context.close()
        return taken

    commands = (
        [sys.executable, "-c", _RUN, "--no-browser", "--port"],
        plain_app("one_chart_page.py"),
    )
    turns = [[to_first_curve(command) for command in commands] for _ in range(_STARTS)]
    ours, plain = map(median, zip(*turns, strict=True))
    work = "From `python run.py`, installed, to the first curves, against a one-chart app"
    yield times(work, ours, plain, _START_GUARD)


def _time_redraw(visitor: Any, debt: float) -> float:
    box = enter_debt(visitor, debt)
    visitor.page.evaluate(_TIME_THE_REDRAW)
    box.press("Enter")
    milliseconds = visitor.page.evaluate("window.redraw")
    visitor.settle()
    return milliseconds / 1000


@with_dashboard
def redraw(browser: Any, server: Any) -> Iterator[Result]:
    book = authors_book()
    ours = Visitor(browser, server).open(address(book))
    figures = []
    for factor in (1.1, 1.2):
        _time_redraw(ours, round(factor * (book.issuers[0].debt or 0)))
        figures.append(json.loads(ours.page.evaluate(_FIGURE)))
    (server.data / "figures.json").write_text(json.dumps(figures))

    with Server(server.data, plain_app("constant_page.py")) as yardstick:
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
    work = "Change the debt, until redrawn, against the page of constants: median issuer"
    yield times(work, taken, constant, _REDRAW_GUARD)
    yield times("The same, slowest issuer", max(pairs)[0], constant, _SLOWEST_REDRAW_GUARD)


@with_dashboard
def pages(browser: Any, server: Any) -> Iterator[Result]:
    book = authors_book()
    for name, title in zip(book.names, ("History", "Stress", "Model checks"), strict=False):
        visitor = Visitor(browser, server).open(address(replace(book, view={"issuer": name})))
        taken = time_page(visitor, title)
        visitor.context.close()
        yield within(f"{title} page, from the click until drawn", taken, 2)


@with_dashboard
def memory(browser: Any, server: Any) -> Iterator[Result]:
    # Every book names its issuer alike, so that only the content can tell them apart.
    issuers = [
        replace(simulated(1, seed=seed).issuers[0], name="Same") for seed in range(_SESSIONS)
    ]
    visitors = [Visitor(browser, server).open(address(Book((each,)))) for each in issuers]
    sizes, checked = [], 0
    for round_number in range(_ROUNDS):
        debt = 9000 + 200 * round_number
        for box in [enter_debt(visitor, debt) for visitor in visitors]:
            box.press("Enter")
        for visitor, issuer in zip(visitors, issuers, strict=True):
            pds = score([replace(issuer, debt=debt)], Book().settings)["pd"]
            expect(visitor.model_cards).to_have_text([*map(formats.percent, pds)])
            checked += 1
        visitors[-1].settle()
        sizes.append(megabytes(server.process.pid))

    errors = server.log.read_text().count("Traceback")
    measured = f"{checked} of {_SESSIONS * _ROUNDS} screens right, {errors} errors"
    yield Result(
        "10 sessions with their own books, changing debt at once", measured, "no errors", not errors
    )
    # It wanders by a few megabytes from round to round, as garbage waits to be collected.
    first, earlier, last = (mean(sizes[start : start + 10]) for start in range(0, _ROUNDS, 10))
    measured = f"{first:.0f}, {earlier:.0f} and {last:.0f} MB"
    work = "The same, mean server memory in each ten rounds"
    yield Result(work, measured, "grows under 2% in the last", last < 1.02 * earlier)
