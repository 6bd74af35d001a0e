"""Who is let in, tried on a board of the test's own."""

import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.lotsizing.board.running import started

pytestmark = pytest.mark.xdist_group("guard")
SOCKET = "_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
UPGRADE |= {"Sec-WebSocket-Key": "MTIzNDU2Nzg5MDEyMzQ1Ng=="}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with started(tmp_path_factory.mktemp("board")) as printed:
        yield urlsplit(printed)


def answer(address, path, headers, method="GET"):
    connection = HTTPConnection(address.hostname, address.port, timeout=60)
    fields = {"token": address.path.strip("/"), "port": address.port}
    connection.request(
        method, path.format(**fields), headers={k: v.format(**fields) for k, v in headers.items()}
    )
    with connection.getresponse() as response:
        connection.close()
        return response


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/{token}/", {}, 200),
        ("/{token}/", {"Host": "localhost:{port}", "Origin": "http://localhost:{port}"}, 200),
        ("/{token}/" + SOCKET, UPGRADE | {"Origin": "http://127.0.0.1:{port}"}, 101),
        ("/", {}, 403),
        ("/{token}0/", {}, 403),
        ("/%C3%A9/", {}, 403),
        ("/" + SOCKET, UPGRADE, 403),
        ("/{token}/", {"Host": "plans.example:{port}"}, 403),
        ("/{token}/", {"Origin": "http://plans.example"}, 403),
        ("/{token}/", {"Origin": "http://127.0.0.1:1"}, 403),
        ("/{token}/", {"Origin": "null"}, 403),
        ("/{token}/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, 403),
        ("/{token}/" + SOCKET, UPGRADE | {"Origin": "http://plans.example"}, 403),
        ("/{token}/", {"Content-Length": "200000000"}, 413),
        ("/{token}/", {"Transfer-Encoding": "chunked"}, 411),
    ],
)
def test_a_request_needs_the_token_and_the_boards_own_host_and_origin(address, path, headers, status):
    assert answer(address, path, headers).status == status


def test_it_listens_on_loopback_under_a_long_token_and_its_page_may_load_nothing_else(address):
    assert (address.hostname, len(address.path)) == ("127.0.0.1", 50)
    assert (
        answer(address, "/{token}/", {}).getheader("Content-Security-Policy").startswith("default-src 'self'")
    )


def test_a_port_that_is_taken_is_bad_input(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        arguments = ["board", "--no-browser", "--folder", tmp_path, "--port", str(taken.getsockname()[1])]
        done = subprocess.run([sys.executable, "-m", "lotsizing", *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.startswith("Error: --port")) == (2, "", True)
