"""Spreading trials over this machine's cores, or over a cluster."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from itertools import groupby
from typing import Any

from experiments.experiment import Trial
from experiments.trials import execute, result_of
from lotsizing.settings import available_cores
from models.errors import InputError


def run_here(trials: list[Trial], memory_gb: float) -> Iterator[dict[str, Any]]:
    """Results as they come. As many trials run at once as have cores for their threads."""
    for threads, group in groupby(
        sorted(trials, key=lambda trial: trial.threads), key=lambda trial: trial.threads
    ):
        pool = ThreadPoolExecutor(max(1, available_cores() // threads))
        try:
            for future in as_completed([pool.submit(execute, trial, memory_gb) for trial in group]):
                yield future.result()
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
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    with client:
        # Problems travel with their trials, so that workers need no copy of a data folder.
        futures = {client.submit(execute, _packed(trial), memory_gb, pure=False): trial for trial in trials}
        for future in distributed.as_completed(futures, loop=client.loop):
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
