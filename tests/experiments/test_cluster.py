import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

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


@contextmanager
def scheduler_without_our_package(tmp_path):
    hidden = "import sys; sys.modules.update(dict.fromkeys(['experiments', 'lotsizing']))"
    start = f"{hidden}; from distributed.cli.dask_scheduler import main; main()"
    settings = ["--host", "127.0.0.1", "--port", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    file = tmp_path / "scheduler.json"
    with running(["-c", start, *settings, "--scheduler-file", str(file)]) as scheduler:
        while scheduler.poll() is None and not (file.exists() and file.read_text().endswith("}")):
            time.sleep(0.05)
        yield scheduler, json.loads(file.read_text())["address"], hidden


@contextmanager
def running(arguments):
    with subprocess.Popen([sys.executable, *arguments], cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def one_worker(address, before="pass"):
    settings = ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start = f"{before}; from distributed.cli.dask_worker import main; main()"
    return running(["-c", start, address, "--nthreads", "1", *settings])


def test_only_workers_need_our_package_and_a_lost_scheduler_is_a_clear_error(tmp_path):
    with scheduler_without_our_package(tmp_path) as (scheduler, address, hidden):
        arguments = [*command(tmp_path, f"{__name__}.slow"), "--scheduler", address]
        with one_worker(address, hidden):
            lacking = subprocess.run(arguments, capture_output=True, text=True, timeout=300)
        with (
            one_worker(address),
            subprocess.Popen(
                arguments, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True
            ) as runner,
        ):
            while runner.poll() is None and not (tmp_path / "mine.jsonl").exists():
                time.sleep(0.01)
            scheduler.kill()
            lost = runner.communicate(timeout=300)[1]
    assert (lacking.returncode, runner.returncode) == (2, 2)
    assert "Install this version of lotsizing on each worker" in lacking.stderr
    assert "was lost" in lost
    assert "Traceback" not in lost + lacking.stderr
    assert load(tmp_path / "mine.jsonl").status.iloc[0] == "optimal"
