"""Child processes, on every system: `make windows` runs these too."""

import os
import signal
import socket
import subprocess
import sys
import time

import pytest

from lotsizing.solvers.child import Child
from tests.support.data import ROOT

PATIENCE = 60
HOLD_A_SOCKET = "import socket, sys; socket.create_connection(('127.0.0.1', int(sys.argv[1]))).recv(1)"
FROM_ROOT = {**os.environ, "PYTHONPATH": str(ROOT)}
kept = []


def start_a_solver(send, port):
    subprocess.run([sys.executable, "-c", HOLD_A_SOCKET, str(port)])


def load_blas(send):
    time.sleep(0.5)  # the child's other thread is waiting for a request by then
    from scipy import linalg

    return float(linalg.det([[2.0]])), sys.stdin.read()


def report_for_the_call_before(send):
    for earlier in kept:
        earlier("stale")
    kept.append(send)


def fill_memory(send):
    return len([bytearray(b"full" * 2**24) for _ in range(40)])


@pytest.fixture
def child():
    started = Child()
    yield started
    started.kill()


@pytest.fixture
def server():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        listening.settimeout(PATIENCE)
        yield listening


def ends(connection):
    """A process that has ended has closed its socket."""
    with connection:
        connection.settimeout(PATIENCE)
        try:
            return connection.recv(1) == b""
        except ConnectionResetError:
            return True


def test_what_a_child_has_started_is_killed_with_it(child, server):
    child.call(start_a_solver, server.getsockname()[1])
    connection, _ = server.accept()
    child.kill()
    assert ends(connection)


def test_and_when_the_parent_is_killed(server):
    code = f"from {__name__} import *; Child().call(start_a_solver, {server.getsockname()[1]}); time.sleep({PATIENCE})"
    with subprocess.Popen([sys.executable, "-c", code], env=FROM_ROOT) as parent:
        connection, _ = server.accept()
        parent.kill()
    assert ends(connection)


def test_a_child_loads_blas_while_it_listens_and_its_requests_are_not_standard_input(child):
    child.call(load_blas)
    assert child.receive(PATIENCE) == ("returned", (2.0, ""))


def test_a_late_report_does_not_pass_for_the_next_calls(child):
    for _ in range(2):
        child.call(report_for_the_call_before)
        assert child.receive(PATIENCE) == ("returned", None)


def test_a_cap_on_memory_holds(child):
    child.call(fill_memory, memory=2**30)
    kind, content = child.receive(PATIENCE)
    assert (kind, type(content)) == ("raised", MemoryError)


def interrupt_everyone():
    """As a terminal does on Ctrl-C. Exits with 0 if the signal reaches this process, and not its child."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    child = Child()
    child.call(report_for_the_call_before)
    child.receive(PATIENCE)
    try:
        os.kill(0, signal.CTRL_C_EVENT if sys.platform == "win32" else signal.SIGINT)
        child.receive(PATIENCE)
    except KeyboardInterrupt:
        child.call(load_blas)
        sys.exit(child.receive(PATIENCE)[0] != "returned")
    sys.exit("the signal did not arrive")


def test_ctrl_c_reaches_the_parent_alone():
    apart = (
        {"creationflags": subprocess.CREATE_NO_WINDOW}
        if sys.platform == "win32"
        else {"start_new_session": True}
    )
    code = f"from {__name__} import *; interrupt_everyone()"
    done = subprocess.run(
        [sys.executable, "-c", code], env=FROM_ROOT, capture_output=True, text=True, **apart
    )
    assert (done.returncode, done.stderr) == (0, "")
