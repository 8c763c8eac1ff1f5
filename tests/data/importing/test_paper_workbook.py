import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from data.errors import InputError
from data.importing import paper_workbook

CONTENT = b"a workbook" * 20_000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/slow":
            threading.Event().wait(1)
            return
        self.send_response(404 if self.path == "/gone" else 200)
        self.end_headers()
        self.wfile.write(CONTENT if self.path == "/right" else b"a login page")

    def log_message(self, *_):
        pass


@pytest.fixture
def fetch(monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(paper_workbook, "SHA256", hashlib.sha256(CONTENT).hexdigest())

    def fetch(path, port=server.server_port):
        monkeypatch.setattr(paper_workbook, "URL", f"http://127.0.0.1:{port}{path}")
        return paper_workbook.fetch_workbook()

    yield fetch
    server.shutdown()
    server.server_close()


def test_the_right_file_arrives(fetch):
    assert fetch("/right") == CONTENT


@pytest.mark.parametrize(("path", "message"), [("/gone", "answered 404"), ("/other", "checksum")])
def test_a_wrong_answer_is_named(fetch, path, message):
    with pytest.raises(InputError, match=message):
        fetch(path)


def test_a_silent_server_times_out(fetch, monkeypatch):
    monkeypatch.setattr(paper_workbook, "TIMEOUT_SECONDS", 0.2)
    with pytest.raises(InputError, match="did not arrive within"):
        fetch("/slow")


def test_being_offline_is_named(fetch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="offline"):
            fetch("/right", closed.getsockname()[1])


def test_the_pinned_checksum_is_the_workbooks(shared):
    content = (shared / "data/paper" / paper_workbook.NAME).read_bytes()
    assert hashlib.sha256(content).hexdigest() == paper_workbook.SHA256
