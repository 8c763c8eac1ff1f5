"""A real market in the browser: the 4,086 issuers of `us_defaults`."""

from collections.abc import Iterator
from functools import partial
from time import perf_counter, sleep
from typing import Any

import psutil

from benchmarks.books import MARKET
from benchmarks.timing import Result, within
from study.books import read_book
from tests.browser.driving import Visitor

from .visiting import (
    PROGRESS,
    address,
    click_through,
    dashboard,
    drawn,
    time_action,
    time_page,
    wait_for,
)

# In this order, since the heat map shows what "Choose all shown" has chosen.
_CLICKS = (
    ("tab", "Curves by model"),
    ("tab", "Leverage and volatility"),
    ("tab", "Rating pressure"),
    ("tab", "Term structures"),
    ("radio", "Sector medians"),
    ("radio", "No peer line"),
    ("button", "Choose all shown"),
    ("tab", "Heat map"),
)
_FITTING = ("Sector medians", "Heat map")


def measure() -> Iterator[Result]:
    if not MARKET.exists():
        yield Result("`us_defaults` in the browser", f"not run: needs {MARKET}")
        return
    with dashboard() as (browser, server):
        link = address(read_book(MARKET.parent, MARKET.name), "issuers")
        visitor = Visitor(browser, server).open("issuers")
        started = perf_counter()
        visitor.page.goto(f"{server.url}/{link}")
        taken = wait_for(visitor, drawn("Issuers")) - started
        yield Result("`us_defaults`: open the book on Issuers", f"{taken:.2f} s")
        yield from _compare(visitor.settle())
        yield from _backtest(visitor, server)


def _compare(visitor: Any) -> Iterator[Result]:
    started = click_through(visitor, "Compare")
    yield within("Compare, all of it: progress shows", wait_for(visitor, PROGRESS) - started, 1)
    yield within("The same, complete", wait_for(visitor, drawn("Compare")) - started, 30)

    visitor.settle().click("Filter")
    box = visitor.page.get_by_role("textbox", name="Name contains")
    taken = {}
    for name, typed in (("Filter", "inc"), ("Clear the filter", "")):
        box.fill(typed)
        taken[name] = time_action(visitor, partial(box.press, "Enter"))
    visitor.page.keyboard.press("Escape")
    visitor.settle()
    for role, name in _CLICKS:
        control = visitor.page.get_by_role(role, name=name)
        control.hover()
        taken[name] = time_action(visitor, control.click)
    peers, heat = map(taken.pop, _FITTING)
    slowest = max(taken, key=taken.__getitem__)
    yield Result("The same, slowest filter, tab or button", f"{taken[slowest]:.2f} s ({slowest})")
    yield Result("The same, first peer lines by sector", f"{peers:.2f} s")
    yield Result("The same, first heat map of all issuers", f"{heat:.2f} s")


def _backtest(visitor: Any, server: Any) -> Iterator[Result]:
    def workers() -> list[Any]:
        children = psutil.Process(server.process.pid).children()
        return [each for each in children if "LokyProcess" in " ".join(each.cmdline())]

    started = click_through(visitor, "Backtest")
    yield within("Backtest page on it: progress shows", wait_for(visitor, PROGRESS) - started, 1)
    sleep(5)
    busy, left = workers(), click_through(visitor, "Method")
    while any(each.is_running() for each in busy) and perf_counter() < left + 60:
        sleep(0.05)
    measured = f"{perf_counter() - left:.2f} s ({len(busy)} workers)"
    yield Result("The same, from leaving the page until its workers have ended", measured)
    visitor.settle()
    yield Result("The same, complete", f"{time_page(visitor, 'Backtest'):.2f} s")
