import hashlib
import socket
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bbmf.base.errors import InputError
from bbmf.paper.download import download

CONTENT = b"Chromosome Arm\tA\tB\n1p\t0.0\t0.4\n"
SHA256 = hashlib.sha256(CONTENT).hexdigest()
REQUESTS = Counter()


class Handler(BaseHTTPRequestHandler):
    """Answers /FAULT/N with that fault N times, and then with the file."""

    def do_GET(self):
        REQUESTS[self.path] += 1
        fault, _, times = self.path[1:].partition("/")
        if REQUESTS[self.path] > int(times or 0):
            fault = ""
        if fault.isdigit():
            self.send_error(int(fault))
        if fault.isdigit() or fault == "silence":
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(CONTENT[:10] if fault == "cut" else CONTENT)


@pytest.fixture(autouse=True)
def no_proxy_and_no_pauses(monkeypatch):
    REQUESTS.clear()
    monkeypatch.setattr("bbmf.paper.download.PAUSE_SECONDS", (0, 0, 0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(scope="module")
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}"
        httpd.shutdown()


def test_a_file_with_the_right_checksum_is_saved(server, tmp_path):
    download(f"{server}/cohort", SHA256, tmp_path / "new" / "cohort.txt")
    assert (tmp_path / "new" / "cohort.txt").read_bytes() == CONTENT


@pytest.mark.parametrize("fault", ["503", "502", "429", "cut", "silence"])
def test_a_passing_failure_is_outlasted(server, tmp_path, fault):
    download(f"{server}/{fault}/4", SHA256, tmp_path / "cohort.txt")
    assert (tmp_path / "cohort.txt").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("address", "sha256", "message", "attempts"),
    [
        ("cohort", "0" * 64, "does not have the sha256", 1),
        ("404/9", SHA256, "answered 404.*Check `download: url`", 1),
        ("503/9", SHA256, "answered 503.*busy or down", 5),
        ("cut/9", SHA256, "failed.*same command again", 5),
    ],
)
def test_a_bad_download_is_explained_and_leaves_nothing(
    server, tmp_path, address, sha256, message, attempts
):
    with pytest.raises(InputError, match=message):
        download(f"{server}/{address}", sha256, tmp_path / "cohort.txt")
    assert not list(tmp_path.iterdir())
    assert REQUESTS.total() == attempts


def test_a_failed_handshake_is_not_taken_for_being_offline(server, tmp_path):
    with pytest.raises(InputError, match="No secure connection"):
        download(server.replace("http", "https"), SHA256, tmp_path / "cohort.txt")


def test_being_offline_names_the_address_and_the_way_round(tmp_path):
    # A port that is ours but does not listen refuses connections.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/cohort"
        with pytest.raises(InputError, match=f"Cannot reach {url}.*offline.*`input`"):
            download(url, SHA256, tmp_path / "cohort.txt")
