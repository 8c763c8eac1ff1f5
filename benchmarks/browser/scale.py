"""Simulated books of 500 and 5,000 issuers with ten years each: every page, an edit, an import."""

from collections.abc import Iterator
from time import perf_counter
from typing import Any

from playwright.sync_api import expect

from benchmarks.books import simulated, write_csv
from benchmarks.timing import Result, times, within
from data.books.book import Book
from data.books.sample import sample_book
from tests.browser.driving import Visitor
from ui.navigation import GROUPS

from .visiting import (
    address,
    dashboard,
    drawn,
    time_action,
    time_page,
    wait_for,
)

_ROWS = 2520
_TITLES = [title for pages in GROUPS.values() for title in pages.values()]


def measure() -> Iterator[Result]:
    large = simulated(5000, _ROWS)
    with dashboard() as (browser, server):
        _every_page(browser, server, sample_book())  # so that neither book pays for the imports
        few = _every_page(browser, server, simulated(500, _ROWS, seed=1))
        many = _every_page(browser, server, large)
        for title in _TITLES:
            yield times(f"{title} page, 5,000 issuers against 500", many[title], few[title], 12)
        yield from _import_and_edit(browser, server, large)


def _every_page(browser: Any, server: Any, book: Book) -> dict[str, float]:
    visitor = Visitor(browser, server).open(address(book, "method"))
    taken = {title: time_page(visitor, title) for title in _TITLES}
    visitor.context.close()
    return taken


def _import_and_edit(browser: Any, server: Any, book: Book) -> Iterator[Result]:
    files = write_csv(book, server.data)
    visitor = Visitor(browser, server).open("issuers")
    started = perf_counter()
    visitor.page.get_by_role("tabpanel").locator("input[type=file]").first.set_input_files(files)
    # The button is there once either file has arrived.
    expect(visitor.main).to_contain_text(files[0].name)
    visitor.settle()
    visitor.page.get_by_role("button", name="Import", exact=True).click()
    expect(visitor.main).to_contain_text("Imported Issuer")
    taken = wait_for(visitor, drawn("Issuers")) - started
    yield within("Import 5,000 issuers of 10 years in the browser", taken, 20)

    visitor.settle().click_cell(0, x=40)
    for key in ("ArrowRight", "Enter"):  # to the debt
        visitor.page.keyboard.press(key, delay=200)
    visitor.page.locator(".gdg-input").fill("1234")
    visitor.page.wait_for_timeout(200)
    taken = time_action(visitor, lambda: visitor.page.keyboard.press("Enter"))
    expect(visitor.sidebar.get_by_role("textbox", name="Debt")).to_have_value("1,234")
    if not visitor.go_to("Term structure").figures:
        raise RuntimeError("The imported book has no figures, so its time means nothing.")
    visitor.context.close()
    yield within("Edit one cell of that book on Issuers", taken, 2)
