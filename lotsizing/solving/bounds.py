"""The bounds of one solve, each with the sources that it rests on."""

import math


class Bounds:
    def __init__(self) -> None:
        self._best: dict[tuple[str, ...], float] = {}
        self._distrusted: set[str] = set()

    @property
    def best(self) -> float:
        return max(self._best.values(), default=-math.inf)

    def trusts(self, *sources: str) -> bool:
        return self._distrusted.isdisjoint(sources)

    def add(self, bound: float, sources: tuple[str, ...]) -> bool:
        """Returns whether it is the best now."""
        better = bound > self.best
        if not self.trusts(*sources) or not bound > self._best.get(sources, -math.inf):
            return False
        self._best[sources] = bound
        return better

    def refute(self, ceiling: float) -> dict[tuple[str, ...], float]:
        """Returns the bounds above the ceiling. Nothing that rests on any of their sources counts any more."""
        refuted = {sources: bound for sources, bound in self._best.items() if bound > ceiling}
        self._distrusted.update(*refuted)
        self._best = {sources: bound for sources, bound in self._best.items() if self.trusts(*sources)}
        return refuted
