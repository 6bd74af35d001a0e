import os
import subprocess
import sys
import time

import distributed

from experiments import load
from experiments.trials import solve
from tests.experiments.test_runner import command
from tests.support.data import ROOT


def slow(problem, trial):
    time.sleep(1)
    return os._exit(9) if trial.instance.arguments["seed"] == 3 else solve(problem, trial)


def test_a_worker_killed_midway_loses_no_run_and_doubles_none(tmp_path):
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with distributed.LocalCluster(n_workers=0, processes=False, protocol="tcp://", **loopback) as cluster:
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--host",
            "127.0.0.1",
        ]
        worker += ["--no-nanny", "--nthreads", "1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [subprocess.Popen(worker, cwd=ROOT, stderr=subprocess.DEVNULL) for _ in range(2)]
        arguments = [*command(tmp_path, f"{__name__}.slow"), "--scheduler", cluster.scheduler_address]
        try:
            cluster.wait_for_workers(2, timeout=300)
            with subprocess.Popen(
                arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
            ) as runner:
                while runner.poll() is None and not (tmp_path / "mine.jsonl").exists():
                    time.sleep(0.01)
                workers[0].kill()
                assert "7 settled" in runner.communicate()[0]
        finally:
            for process in workers:
                process.kill()
                process.wait()
    results = load(tmp_path / "mine.jsonl")
    assert len((tmp_path / "mine.jsonl").read_text().splitlines()) == len(results) == 8
    assert results.status.value_counts().to_dict() == {"optimal": 7, "crashed": 1}
    resumed = subprocess.run(command(tmp_path, f"{__name__}.slow"), capture_output=True, text=True)
    assert "8 of 8 runs" in resumed.stderr
