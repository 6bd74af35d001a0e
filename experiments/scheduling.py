"""Spreading trials over this machine's cores."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import groupby
from typing import Any

from experiments.experiment import Trial
from experiments.trials import execute
from lotsizing.settings import available_cores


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
