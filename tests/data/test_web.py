import contextlib
import shutil
import socket
import ssl
import subprocess
import time

import certifi
import pytest

from data import web
from data.web import DownloadFailed, download
from tests.web_server import serving


def failure(url, seconds=5):
    with pytest.raises(DownloadFailed) as caught:
        download(url, "the file", "upload it", seconds)
    return str(caught.value)


def test_offline_asks_nobody(monkeypatch):
    monkeypatch.setenv("JUMPCREDIT_OFFLINE", "1")
    asked = []
    with serving(lambda request: asked.append(request) or b"table") as url:
        assert failure(url).endswith("offline, so the file was not fetched. Instead, upload it.")
    assert not asked


def silent(_):
    time.sleep(0.5)


def trickling(request):
    request.send_response(200)
    request.end_headers()
    with contextlib.suppress(OSError):
        for _ in range(20):
            request.wfile.write(b"x")
            time.sleep(0.05)


def cut_short(request):
    request.send_response(200)
    request.send_header("Content-Length", "100")
    request.end_headers()
    request.wfile.write(b"Date,rate\n2024-01-02,4")


@pytest.mark.parametrize(
    ("answer", "seconds", "message"),
    [
        (lambda _: 404, 5, "The address of the file answered 404. Try again later, or upload it."),
        (silent, 0.2, "The file did not arrive within 0.2 seconds. Try again, or upload it."),
        (trickling, 0.2, "The file did not arrive within 0.2 seconds. Try again, or upload it."),
        (cut_short, 5, "The file did not arrive whole. Try again, or upload it."),
    ],
)
def test_each_failure_is_named(answer, seconds, message):
    with serving(answer) as url:
        assert failure(url, seconds) == message


def test_being_offline_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert "you may be offline" in failure(f"http://127.0.0.1:{closed.getsockname()[1]}")


def test_a_certificate_counts_from_certifi_or_the_system(tmp_path, monkeypatch, unavailable):
    if not shutil.which("openssl"):
        unavailable("needs the openssl command")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem "
        "-out own.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    own, tls = str(tmp_path / "own.pem"), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(own, tmp_path / "key.pem")
    with serving(lambda _: b"content", tls) as url:
        message = failure(url)
        assert "certificate is not trusted" in message
        assert "offline" not in message
        with monkeypatch.context() as patch:
            patch.setenv("SSL_CERT_FILE", own)
            assert download(url, "the file", "", 5) == b"content"
        monkeypatch.setattr(certifi, "where", lambda: own)
        assert download(url, "the file", "", 5) == b"content"


def test_a_reply_that_is_too_large_is_refused_as_such(monkeypatch):
    monkeypatch.setattr(web, "_MOST_BYTES", 1_000_000)
    with serving(lambda _: b"x" * 1_000_000) as url:
        assert len(download(url, "the file", "upload it", 30)) == 1_000_000
    with serving(lambda _: b"x" * 1_000_001) as url:
        assert failure(url, 30).startswith("The file is over the limit of 1 MB for a download.")


def test_the_body_of_a_redirect_is_not_read():
    def answer(request):
        if request.path == "/moved":
            return b"content"
        request.send_response(302)
        request.send_header("Location", "/moved")
        request.send_header("Content-Length", "1000")  # reading it would fail, as none is sent
        request.end_headers()
        return None

    with serving(answer) as url:
        assert download(url, "the file", "upload it", 30) == b"content"
