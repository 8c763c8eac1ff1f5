import pytest

from tests.browser.driving import Server, Visitor, chromium, find_browser


@pytest.fixture(scope="module")
def browser(unavailable):
    if not find_browser():
        unavailable("browser tests need Chrome or Chromium, on the PATH or in CHROME_PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("books")) as server:
        yield server


@pytest.fixture
def visitor(browser, server):
    visitor = Visitor(browser, server)
    yield visitor
    visitor.context.close()
