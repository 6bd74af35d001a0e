import json
import os
import pty
import signal
import subprocess
import sys

import pytest

import lotsizing
from lotsizing.generators import james, kovacs, pigment

HARD = {
    "auto": james(25, 15, 0.8, 100),
    "dp": pigment(30, 500, 0.95),
    "item-related": kovacs(6, 20, 400, 0.6),
}


@pytest.mark.parametrize("method", HARD)
def test_a_terminal_shows_progress_and_ctrl_c_returns_the_best_plan(method, tmp_path):
    lotsizing.write(HARD[method], tmp_path / "problem.json")
    terminal, inside = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "lotsizing",
        "solve",
        "problem.json",
        "--method",
        method,
        "--out",
        "plan.json",
    ]
    with subprocess.Popen(
        [*command, "--time-limit", "3600", "--gap", "0"],
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=inside,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as solving:
        os.close(inside)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(terminal, 1000)
        solving.send_signal(signal.SIGINT)
        assert solving.wait() == 0
    os.close(terminal)
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert plan["status"] == "feasible"
    assert lotsizing.check(HARD[method], plan).cost == plan["cost"]


def test_compiling_is_announced_the_first_time_only(tmp_path):
    code = "import lotsizing; lotsizing.papers.efficient_sequences(lotsizing.generators.kovacs(3, 2))"
    settings = {"env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}, "capture_output": True, "text": True}
    first, second = (subprocess.run([sys.executable, "-c", code], **settings).stderr for _ in range(2))
    assert first.startswith("Compiling")
    assert second == ""
