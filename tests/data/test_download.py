"""Every address here is on loopback."""

import dataclasses
import http.server
import io
import shutil
import socket
import ssl
import subprocess
import threading
import types
import zipfile
from pathlib import Path

import pytest

from ruwsm_core.data import download, registry
from support import ROOT, closed_port, ruwsm, write

HUBS = (ROOT / "datasets" / "tiny-hubs.txt").read_bytes()


class Scripted(http.server.BaseHTTPRequestHandler):
    """Answers with the server's next reply, and repeats the last."""

    def do_GET(self):
        replies, self.server.asked = self.server.replies, self.server.asked + 1
        replies[min(self.server.asked, len(replies)) - 1](self)

    def log_message(self, *_):
        pass


def reply(body=b"", status=200, length=None, **headers):
    def send(handler):
        handler.send_response(status)
        for name, value in {"Content-Length": length or len(body), **headers}.items():
            handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(body)

    return send


def silence(handler):
    handler.rfile.read(1)  # Until the client hangs up.


def stall(handler):
    reply(HUBS[:9], length=len(HUBS))(handler)
    silence(handler)


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.fixture
def serve():
    servers = []

    def start(*replies, tls=None):
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Scripted)
        server.replies, server.asked = replies, 0
        server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/file"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def fetch(monkeypatch, tmp_path):
    """Fetches a tiny graph, registered as `hubs.dat`, from these addresses alone."""
    monkeypatch.delenv("RUWSM_DATA_DIR", raising=False)
    monkeypatch.setenv("RUWSM_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_PAUSE_SECONDS", (0.01, 0.02))

    def from_addresses(*urls, code=0):
        entry = dataclasses.replace(registry.entry_named("tiny-hubs"), file="hubs.dat", built_in=None, url=list(urls))
        monkeypatch.setitem(registry.entries(), "tiny-hubs", entry)
        return ruwsm("datasets", "fetch", "tiny-hubs", code=code).stderr

    return from_addresses


def cached():
    return {path.name: path.read_bytes() for path in Path("cache/datasets").iterdir()}


def test_a_passing_fault_is_tried_again_after_longer_and_longer_pauses(serve, fetch):
    notices = fetch(serve(reply(status=503), reply(HUBS[:9], length=99), reply(HUBS)).url)
    assert "HTTP 503; trying again in 0.01 s" in notices and "cut off; trying again in 0.02 s" in notices
    assert cached() == {"hubs.dat": HUBS}


@pytest.mark.parametrize(
    ("wish", "pause"), [("7", 7), ("Thu, 01 Jan 1970 00:00:30 GMT", 20), ("soon", 0.01), ("-3", 0.01)]
)
def test_the_pause_is_as_long_as_the_server_asks(serve, fetch, monkeypatch, wish, pause):
    pauses = []
    monkeypatch.setattr(download, "time", types.SimpleNamespace(sleep=pauses.append))
    monkeypatch.setattr("urllib3.util.retry.time", types.SimpleNamespace(time=lambda: 10))
    fetch(serve(reply(status=429, **{"Retry-After": wish}), reply(HUBS)).url)
    assert pauses == [pause] and cached() == {"hubs.dat": HUBS}


def test_the_next_address_is_tried_and_the_file_is_picked_out_of_its_archive(serve, fetch):
    archive = zipped({"hubs.doc": "About it", "data/hubs.dat": HUBS, "other.dat": "1 2"})
    fetch(serve(reply(b"<html>Moved</html>")).url, serve(reply(b"1 2\n")).url, serve(reply(archive)).url)
    assert cached() == {"hubs.dat": HUBS}


def test_a_reply_may_take_longer_than_a_connection(serve, fetch, monkeypatch):
    monkeypatch.setattr(download, "_CONNECT_SECONDS", 0.1)
    fetch(serve(lambda handler: threading.Event().wait(0.3) or reply(HUBS)(handler)).url)
    assert cached() == {"hubs.dat": HUBS}


FAULTS = {
    "gone": (reply(status=404), "HTTP 404", 1),
    "busy": (reply(status=429), "HTTP 429", 3),
    "page": (reply(b"\n<!DOCTYPE html>\n<html><body>Log in, please</body></html>"), "a web page came instead", 1),
    "prose": (reply(b"This file has moved.\nSorry\n"), "its content differs", 1),
    "empty": (reply(), "the reply was empty", 3),
    "cut off": (reply(HUBS[:9], length=len(HUBS)), "the reply was cut off", 3),
    "hung up": (lambda handler: None, "the reply was cut off", 3),
    "silent": (silence, "the server was reached, but its reply was too slow", None),
    "stalled": (stall, "the server was reached, but its reply was too slow", None),
    "other archive": (reply(zipped({"other.dat": HUBS})), "the archive there holds no hubs.dat", 1),
    "half an archive": (reply(zipped({"hubs.dat": HUBS})[:60]), "the archive is damaged", 3),
    "astray": (reply(status=302, Location="http://[127.0.0.1/file"), "the server redirects to a malformed address", 1),
    "no port": (reply(status=302, Location="http://127.0.0.1:x/"), "the server redirects to a malformed address", 1),
    "no text": (reply(status=302, Location="/\xff"), "the server redirects to a malformed address", 1),
    "not today": (reply(status=503, **{"Retry-After": 7200}), "HTTP 503: the server asks to wait for 7,200 s", 1),
    "circle": (reply(status=302, Location="/file"), "the address redirects without end", 31),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_each_address_is_given_with_its_real_cause(serve, fetch, monkeypatch, fault):
    answer, cause, requests = FAULTS[fault]
    if not requests:
        monkeypatch.setattr(download, "_READ_SECONDS", 0.05)
    server, closed = serve(answer), f"http://127.0.0.1:{closed_port()}/file"
    message = fetch(server.url, closed, code=2)
    assert f"{server.url}: {cause}" in message and f"{closed}: no connection" in message
    assert "header" not in message and not cached()
    assert requests in (None, server.asked)


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is needed to make a certificate")
def test_an_unknown_certificate_is_named_and_the_advice_works(serve, fetch, monkeypatch):
    request = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test"
    subprocess.run([*request.split(), "-addext", "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
    url = serve(reply(HUBS), tls=tls).url
    message = fetch(url, code=2)
    assert "certificate is not trusted" in message and "REQUESTS_CA_BUNDLE" in message and "again" not in message
    for bundle, cause in {"absent.pem": "cannot be read", "key.pem": "holds no certificate"}.items():
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", bundle)
        assert f"{url}: REQUESTS_CA_BUNDLE names {bundle}, which {cause}" in fetch(url, code=2)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "cert.pem")
    fetch(url)
    assert cached() == {"hubs.dat": HUBS}


def test_a_computer_that_is_offline_is_told_so(fetch, monkeypatch):
    def no_names(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    url = f"http://127.0.0.1:{closed_port()}/file"
    monkeypatch.setattr(socket, "getaddrinfo", no_names)
    assert "is this computer online?" in fetch(url, code=2)


def test_a_cache_that_cannot_be_written_is_not_blamed_on_the_network(serve, fetch):
    write("cache", "a file")
    assert "cannot write in" in fetch(serve(reply(HUBS)).url, code=2)
