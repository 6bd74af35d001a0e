"""Kovács et al., Table 1."""

from collections.abc import Iterator

from experiments import kovacs
from experiments.experiment import Experiment, Scope, Trial


def trials(scope: Scope) -> Iterator[Trial]:
    if scope.full:
        return kovacs.comparison(range(3, 7), kovacs.ALL_PERIODS, kovacs.ALL_SETTINGS, kovacs.PAPER_LIMIT)
    return kovacs.comparison(range(3, 7), (4, 6, 8), kovacs.FEW_SETTINGS, 8)


EXPERIMENT = Experiment(
    "Kovács et al., Table 1: the item-related against the sequence-related model, 3 to 6 items",
    "Part of the grid: 4, 6 and 8 periods; (r, U) = (100, 0.6) and (400, 0.8); 8 s a run.",
    trials,
    kovacs.comparison_table,
)
