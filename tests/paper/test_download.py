import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bbmf.base.errors import InputError
from bbmf.paper.download import download

CONTENT = b"Chromosome Arm\tA\tB\n1p\t0.0\t0.4\n"
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/moved":
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(CONTENT[:10] if self.path == "/cut" else CONTENT)


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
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


@pytest.mark.parametrize(
    ("address", "sha256", "message"),
    [
        ("cohort", "0" * 64, "does not have the sha256"),
        ("moved", SHA256, "answered 404"),
        ("cut", SHA256, "failed"),
    ],
)
def test_a_bad_download_is_explained_and_leaves_nothing(server, tmp_path, address, sha256, message):
    with pytest.raises(InputError, match=message):
        download(f"{server}/{address}", sha256, tmp_path / "cohort.txt")
    assert not list(tmp_path.iterdir())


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
