"""The grid of Cattrysse et al., which both of Jordan's papers use."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from experiments.experiment import Instance, Trial
from experiments.summaries import each_method

LOADS = {"L": 0.45, "M": 0.65, "H": 0.8}
PAPER_LIMIT = 1200
AS_IN_PAPER = ("sabsp", {"merged": True, "regenerative": True})


def cattrysse_trials(methods: dict[str, Any], replicates: int, limit: float) -> Iterator[Trial]:
    for items, (load, utilisation), seed in product((2, 4, 6), LOADS.items(), range(replicates)):
        arguments = {"items": items, "periods": 60, "utilisation": utilisation, "seed": seed}
        yield from each_method(
            Instance("lotsizing.generators.cattrysse", arguments), methods, limit, load=load
        )
