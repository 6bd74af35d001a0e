"""Spreading trials over this machine's cores, or over a cluster."""

import logging
import pickle
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import groupby
from typing import Any

from experiments.experiment import Trial
from experiments.trials import execute, result_of
from lotsizing.solvers.child import LONGEST_WAIT
from lotsizing.solving.settings import available_cores
from models.errors import InputError


def run_here(trials: list[Trial], memory_gb: float) -> Iterator[dict[str, Any]]:
    """Results as they come. As many trials run at once as have cores for their threads."""
    for threads, group in groupby(
        sorted(trials, key=lambda trial: trial.threads), key=lambda trial: trial.threads
    ):
        pool = ThreadPoolExecutor(max(1, available_cores() // threads))
        try:
            waiting = {pool.submit(execute, trial, memory_gb) for trial in group}
            while waiting:
                done, waiting = wait(waiting, LONGEST_WAIT, FIRST_COMPLETED)
                yield from (future.result() for future in done)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def run_on_cluster(trials: list[Trial], memory_gb: float, address: str) -> Iterator[dict[str, Any]]:
    """The same on a Dask cluster. Each worker thread runs one trial at a time, in a process of its own.

    The scheduler gives a lost worker's trials to another. Only this process writes results, each one once.
    """
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler: needs Dask. Run `pip install ".[cluster]"` here and on each worker.'
        ) from None
    logging.disable(logging.ERROR)  # Dask, Tornado and asyncio log tracebacks of what we report in a sentence
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            yield from _gather(distributed, client, trials, memory_gb)
        except (CancelledError, OSError, distributed.comm.CommClosedError) as error:
            raise InputError(
                f"--scheduler: the scheduler at {address} was lost ({type(error).__name__}). "
                "Start it again; the same command goes on from here."
            ) from None
        except (ImportError, AttributeError) as error:
            raise InputError(
                f"--scheduler: a worker cannot load its task ({error}). "
                'Install this version of lotsizing on each worker, with `pip install ".[cluster]"`.'
            ) from None


def _gather(distributed: Any, client: Any, trials: list[Trial], memory_gb: float) -> Iterator[dict[str, Any]]:
    # The scheduler unpickles each task. A local function travels as code, and so it needs none of ours.
    def on_worker(task: bytes) -> Any:
        function, arguments = pickle.loads(task)
        return function(*arguments)

    # Problems travel with their trials, so that workers need no copy of a data folder.
    tasks = ((pickle.dumps((execute, (_packed(trial), memory_gb))), trial) for trial in trials)
    futures = {client.submit(on_worker, task, pure=False): trial for task, trial in tasks}
    while futures:
        if client.status != "running":
            raise ConnectionError
        time.sleep(LONGEST_WAIT)
        for future in [future for future in futures if future.done()]:
            trial = futures.pop(future)
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield result_of(
                    trial, {"status": "crashed", "error": "it took down every worker that tried it"}
                )


def _packed(trial: Trial) -> Trial:
    if "path" not in trial.instance.arguments:
        return trial
    try:
        return replace(trial, instance=replace(trial.instance, made=trial.instance.make()))
    except InputError:
        return trial  # the worker records what is wrong with it
