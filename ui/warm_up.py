"""Loads the libraries while the browser is loading its own, so that neither waits for the other."""

import asyncio
import ctypes
import gc
import platform
from threading import Thread

from starlette.types import ASGIApp, Receive, Scope, Send

_M_ARENA_MAX = -8  # from malloc.h


class WarmUp:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        # Each run of a page has a new thread. glibc would give those up to eight heaps a core,
        # and each heap holds on to the most that it ever needed.
        if platform.libc_ver()[0] == "glibc":
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
        self._thread = Thread(target=_load, daemon=True)
        self._thread.start()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # No page may run before it ends: two threads that import one library can break it.
        if scope["type"] == "websocket" and self._thread.is_alive():
            await asyncio.to_thread(self._thread.join)
        await self._app(scope, receive, send)


def _load() -> None:
    """Load the libraries, and hide them from the garbage collector, which would stall on them."""
    gc.disable()
    try:
        _rehearse_the_first_page()
    finally:
        gc.freeze()
        gc.collect()  # from here on, full collections are short, and so Python makes them often
        gc.enable()


def _rehearse_the_first_page() -> None:
    from analysis.evidence.figures import figures_of
    from analysis.scoring.scores import curve_horizons, score
    from data.books.sample import sample_book
    from ui import evidence, sidebar  # noqa: F401 - they bring in the rest of the page
    from ui.charts import base, curves

    book = sample_book()
    issuer, settings = book.issuers[0], book.dated_settings
    chart = curves.by_model(score([issuer], settings, curve_horizons()))
    curves.add_empirical(chart, figures_of(issuer, settings), issuer.maturity)
    curves.mark_maturity(base.scale_probabilities(chart, log=False), issuer.maturity)
    base.enlarge_text(chart).to_json()
