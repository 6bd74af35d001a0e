"""`auto` on discrete problems, beside `dlsp` and an outside solver."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from experiments import salomon
from experiments.benchmark import gaps_by_group, references, side_by_side
from experiments.experiment import Experiment, Instance, Scope, Trial

DLSP: dict[str, dict[str, Any]] = {"dlsp": {"method": "dlsp"}}
RIVALS = DLSP | {
    f"peer/{name}": {"method": name, "runner": "experiments.peer.solve"}
    for name in ("annealing", "dp", "cp-sat")
}
SIDE_BY_SIDE = ("PSP_100_1.psp", "ps-200-20-90.dzn")


def generated(items: int, periods: int, utilisation: float, seed: int = 0) -> Instance:
    arguments = {"items": items, "periods": periods, "utilisation": utilisation, "seed": seed}
    return Instance("lotsizing.generators.pigment", arguments)


def trials(scope: Scope) -> Iterator[Trial]:
    known = references(scope)
    files = [path for path in scope.files("*.psp") + scope.files("*.dzn") if not known or path.name in known]
    chosen = {path.name: Instance.from_file(path) for path in files if path.name in SIDE_BY_SIDE}
    for name, instance in (
        chosen or {"10 × 100": generated(10, 100, 0.95), "20 × 200": generated(20, 200, 0.9)}
    ).items():
        yield from side_by_side(f"side by side, {name}", instance, 10, RIVALS, **known.get(name, {}))
    if not scope.full:
        return
    for instance in salomon.instances():
        yield from side_by_side("salomon", instance, 10, DLSP)
    for path in files:
        tags = known.get(path.name, {})
        group = f"uniud, {path.stem.rpartition('-')[2]} % load"
        if path.suffix == ".psp":
            group = (
                "csplib, closed" if tags.get("lower_bound") == tags.get("best_known_cost") else "csplib, open"
            )
        yield from side_by_side(group, Instance.from_file(path), 60, RIVALS, **tags)
    for periods, seed in product((50, 100, 150, 200), (0, 2, 3)):
        yield from side_by_side("5 items, full load", generated(5, periods, 1.0, seed), 10, RIVALS)
    yield from side_by_side("50 × 2,000", generated(50, 2000, 0.8), 60, RIVALS)


EXPERIMENT = Experiment(
    "Discrete problems: auto against dlsp on HiGHS and the package discrete-optimization",
    "Part of the grid: two problems (from --data, else generated), 10 s a run.",
    trials,
    gaps_by_group,
)
