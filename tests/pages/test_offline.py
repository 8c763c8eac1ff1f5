import os
import runpy

import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

import cli
from cli import serve
from tests.pages.test_pages import ROOT, open_page


@pytest.fixture
def go_offline(monkeypatch):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(serve, "run", lambda _: None)
    return lambda: cli.main(["--offline"])


def test_the_flag_hides_the_controls_that_download(go_offline):
    def controls():
        app, _ = open_page("issuers")
        app.session_state["issuers tab"] = "Risk-free rates"
        assert not app.run().exception
        clouds = [each.label for each in app.button if "cloud" in each.proto.icon]
        return clouds + [tab.label for tab in app.tabs if tab.label == "Yahoo"]

    assert {"Yahoo", "Load the research paper's 21 issuers"} < set(controls())
    go_offline()
    assert controls() == []


def test_streamlit_does_not_look_up_the_address_of_the_machine(go_offline, monkeypatch):
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: pytest.fail("it was looked up"))
    go_offline()
    runpy.run_path(ROOT / "app.py")
    assert not is_url_from_allowed_origins("https://other.example")
