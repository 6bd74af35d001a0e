"""The instances of James and Almada-Lobo: the public files where a folder has them, else generated ones."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

from experiments.experiment import Instance, Scope


@dataclass(frozen=True)
class Case:
    items: int
    periods: int
    utilisation: float
    theta: int
    replicate: int
    path: Path | None = None

    @property
    def tags(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if name != "path"}

    def instance(self, shortcuts: bool = False) -> Instance:
        if self.path is None:
            arguments = {**self.tags, "seed": self.replicate}
            del arguments["replicate"]
            return Instance(
                "experiments.instances.shortcuts" if shortcuts else "lotsizing.generators.james", arguments
            )
        if shortcuts:
            return Instance(
                "experiments.instances.shortcut_file", {"path": str(self.path), "theta": self.theta}
            )
        return Instance.from_file(self.path)


def cases(scope: Scope, replicates: int) -> list[Case]:
    """Files are named Data1-items-periods-utilisation-0.5-θ-100-100-replicate.dat."""
    found = []
    for path in scope.files("Data1-*-*-*-*-*-*-*-*.dat"):
        _, items, periods, utilisation, _, theta, _, _, replicate = path.stem.split("-")
        found.append(Case(int(items), int(periods), float(utilisation), int(theta), int(replicate), path))
    grid = product((15, 25), (5, 10, 15), (0.6, 0.8), (50, 100), range(replicates))
    return [case for case in found or [Case(*point) for point in grid] if case.replicate < replicates]
