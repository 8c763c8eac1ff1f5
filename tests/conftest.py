import os
import socket
from dataclasses import replace
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings
from streamlit.components.v2.component_manager import BidiComponentManager

from data.books.book import Book
from data.importing.merging import merge
from data.reading import read_file

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests that are marked long")


def pytest_collection_modifyitems(config, items):
    """Leave out the long tests, unless the command has `--all` or names what to run."""
    if config.getoption("--all") or config.args_source is pytest.Config.ArgsSource.ARGS:
        return
    long_tests = [item for item in items if item.get_closest_marker("long")]
    items[:] = [item for item in items if not item.get_closest_marker("long")]
    config.hook.pytest_deselected(items=long_tests)


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """We use no Streamlit component, and to look for them takes longer than to draw a page."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            BidiComponentManager, "discover_and_register_components", lambda *_, **__: None
        )
        yield


@pytest.fixture(scope="session")
def unavailable():
    """Skip a test whose material is missing, except in CI, where everything must run."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def shared(unavailable):
    if not SHARED.is_dir():
        unavailable("needs the third-party reference data in ../shared")
    return SHARED


@pytest.fixture(autouse=True)
def restored_environment():
    """`--offline` sets a variable for its process, which here runs the next test too."""
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture(autouse=True)
def private_data_folder(restored_environment, tmp_path, monkeypatch):
    monkeypatch.setenv("JUMPCREDIT_DATA", str(tmp_path / "jumpcredit-data"))


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        assert host in {"127.0.0.1", "localhost", "::1", None}, f"a test tried to reach {host}"
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(scope="session")
def paper_book(shared):
    """The authors' 21 issuers, named as in the paper's tables."""
    path = shared / "data/paper/Data issuers.xlsx"
    issuers = merge([], [read_file(path.name, path.read_bytes())]).issuers
    return Book(tuple(replace(each, name=each.name.removesuffix(" Equity")) for each in issuers))


@pytest.fixture(scope="session")
def financials(shared):
    folder = shared / "data/us_financials"
    readings = [
        read_file(name, (folder / name).read_bytes(), purpose=role)
        for name, role in (("market_cap.csv", "history"), ("liabilities.csv", "issuers"))
    ]
    return Book(merge([], readings).issuers)
