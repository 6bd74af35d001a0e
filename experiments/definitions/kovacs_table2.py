"""Kovács et al., Table 2."""

from collections.abc import Iterator

from experiments import kovacs
from experiments.experiment import Experiment, Scope, Trial


def trials(scope: Scope) -> Iterator[Trial]:
    if scope.full:
        return kovacs.comparison(range(7, 11), kovacs.ALL_PERIODS, kovacs.ALL_SETTINGS, kovacs.PAPER_LIMIT)
    return kovacs.comparison(range(7, 11), (4,), kovacs.FEW_SETTINGS[:1], 20)


EXPERIMENT = Experiment(
    "Kovács et al., Table 2: the item-related against the sequence-related model, 7 to 10 items",
    "Part of the grid: 4 periods; (r, U) = (100, 0.6); 20 s a run.",
    trials,
    kovacs.comparison_table,
)
