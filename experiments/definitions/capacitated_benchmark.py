"""`auto` on capacitated problems, beside the compact models."""

from collections.abc import Iterator
from itertools import product

from experiments import james, kovacs
from experiments.benchmark import gaps_by_group, references, side_by_side
from experiments.experiment import Experiment, Instance, Scope, Trial

RIVALS = {
    f"{method}/{solver}": {"method": method, "solver": solver}
    for method in ("fp", "arc")
    for solver in ("highs", "scip")
}
SIDE_BY_SIDE = {(15, 5, 0.6, 50), (15, 10, 0.8, 100), (25, 5, 0.8, 100), (25, 15, 0.6, 50)}


def trials(scope: Scope) -> Iterator[Trial]:
    known = references(scope)
    for case in james.cases(scope, replicates=3):
        tags = {**case.tags, **known.get(case.path.name if case.path else "", {})}
        if case.replicate == 0 and (case.items, case.periods, case.utilisation, case.theta) in SIDE_BY_SIDE:
            yield from side_by_side("side by side", case.instance(), 10, RIVALS, **tags)
        if scope.full:
            yield from side_by_side("james", case.instance(), 10, RIVALS, **tags)
        if scope.full and case.replicate == 0:
            yield from side_by_side("james, replicate 0", case.instance(), 60, RIVALS, **tags)
            yield from side_by_side("shortcuts", case.instance(shortcuts=True), 30, RIVALS, **case.tags)
    if scope.full:
        for setting in kovacs.ALL_SETTINGS:
            yield from side_by_side("kovacs 10 × 20", kovacs.instance(10, 20, setting), 30, RIVALS)
        for seed, (items, periods, limit) in product((0, 2, 3), ((33, 8, 30), (100, 26, 60))):
            drinks = Instance(
                "lotsizing.generators.drinks", {"items": items, "periods": periods, "seed": seed}
            )
            yield from side_by_side(f"drinks {items} × {periods}", drinks, limit, RIVALS)


EXPERIMENT = Experiment(
    "Capacitated problems: auto against fp and arc on HiGHS and SCIP, at equal time and cores",
    "Part of the grid: four problems of James and Almada-Lobo (from --data, else generated), 10 s a run.",
    trials,
    gaps_by_group,
)
