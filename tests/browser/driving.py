"""Starts real servers and drives the dashboard in Chromium. The benchmarks use this too."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from ui.navigation import GROUPS

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 90
expect.set_options(timeout=1000 * PATIENCE_SECONDS)
# The page calls itself idle until the server answers, which on a busy machine can take seconds.
_WATCH_THE_SOCKET = """{
    const send = WebSocket.prototype.send;
    const noteAnswer = () => { window.awaitsAnswer = false; window.hasNews = true; };
    WebSocket.prototype.send = function (bytes) {
        window.awaitsAnswer = true;
        this.addEventListener("message", noteAnswer);
        send.call(this, bytes);
    };
}"""
# Frames are counted too, since a browser that was not given the processor has not been idle.
_HAS_BEEN_IDLE = """() => {
    const state = document.querySelector('[data-testid=stApp]').dataset.testScriptState;
    const loading = document.querySelector('[data-testid=stSkeleton]');
    if (state !== 'notRunning' || loading || window.awaitsAnswer || window.hasNews) {
        window.hasNews = false;
        window.idle = {since: performance.now(), frames: 0};
    }
    return ++window.idle.frames > 5 && performance.now() - window.idle.since > 400;
}"""


def find_browser():
    names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
    names += [
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    ]
    return next(filter(None, map(shutil.which, [os.environ.get("CHROME_PATH", ""), *names])), None)


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        # No name resolves, so the browser can reach nothing but our own servers.
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=find_browser(), args=[only_loopback])
        yield browser
        browser.close()


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """`command` is completed by a port number."""

    def __init__(self, data, command=None, cwd=ROOT):
        self.data, self.cwd, self.port = Path(data), cwd, unused_port()
        self.command = command or [sys.executable, "-m", "jumpcredit.cli", "--no-browser", "--port"]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.data / "server.log"

    def __enter__(self):
        self.data.mkdir(parents=True, exist_ok=True)
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, str(self.port)],
                cwd=self.cwd,
                env={**os.environ, "JUMPCREDIT_DATA": str(self.data)},
                stdout=log,
                stderr=log,
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline and self.process.poll() is None:
            with contextlib.suppress(OSError):
                direct.open(f"{self.url}/_stcore/health", timeout=2).close()
                return self
            time.sleep(0.02)
        self.process.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


class Visitor:
    """One browser profile with one tab."""

    def __init__(self, browser, server, size=(1280, 720), **options):
        viewport = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(viewport=viewport, **options)
        self.context.set_default_timeout(1000 * PATIENCE_SECONDS)
        self.context.add_init_script(_WATCH_THE_SOCKET)
        self.page, self.server = self.context.new_page(), server
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def open(self, address=""):
        self.page.goto(f"{self.server.url}/{address}")
        expect(self.main.locator("h1")).to_be_visible()
        return self.settle()

    def settle(self):
        """Wait until the script has been idle for a moment, and check that it did not crash."""
        self.page.evaluate("window.hasNews = true")
        self.page.wait_for_function(_HAS_BEEN_IDLE)
        assert not self.page.get_by_test_id("stException").count(), self.server.log.read_text()
        return self

    def link_to(self, title):
        """Opens the menu that the page is in, if any."""
        group = next(group for group, pages in GROUPS.items() if title in pages.values())
        if group:
            self.page.get_by_test_id("stTopNavSection").filter(
                has_text=group, visible=True
            ).first.click()
        links = self.page.get_by_test_id("stTopNavDropdownLink" if group else "stTopNavLink")
        return links.filter(has_text=title, visible=True).first

    def go_to(self, title):
        self.link_to(title).click()
        expect(self.main.locator("h1")).to_contain_text(title)
        return self.settle()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).filter(visible=True).first.click()
        return self.settle()

    def type(self, label, value):
        box = (
            self.page.get_by_label(label)
            .and_(self.page.locator("input"))
            .filter(visible=True)
            .first
        )
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def upload(self, *paths):
        self.page.get_by_role("tabpanel").locator("input[type=file]").first.set_input_files(paths)
        expect(self.page.get_by_role("button", name="Import", exact=True)).to_be_enabled()
        self.settle()
        self.page.get_by_role("button", name="Import", exact=True).click()
        return self.settle()

    @property
    def model_cards(self):
        return self.main.locator(".model-figure")

    @property
    def figures(self):
        return self.model_cards.all_inner_texts()

    def click_cell(self, row, x, clicks=1):
        """The grid is a canvas, so a cell is found by its place."""
        grid = self.main.locator(".dvn-scroller").filter(visible=True).first
        grid.scroll_into_view_if_needed()
        place = {"x": x, "y": 33 * (row + 1.5)}
        # It acts on the cell that it last saw under the pointer.
        grid.hover(position=place)
        self.page.wait_for_timeout(300)
        for _ in range(clicks):
            grid.click(position=place, delay=30)
            self.page.wait_for_timeout(200)
        return self

    def edit_cell(self, row, x, value):
        self.click_cell(row, x, clicks=2)
        self.page.locator(".gdg-input").fill(value)
        self.page.wait_for_timeout(200)
        self.page.keyboard.press("Enter")
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).filter(visible=True).first.click()
        return Path(download.value.path())
