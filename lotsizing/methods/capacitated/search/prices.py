"""What each thing costs in the search's eyes: the problem's own prices, with the added ones."""

import numpy as np

from lotsizing.methods.capacitated.added_rows import AddedRows
from lotsizing.methods.capacitated.terms import are
from models.fields.numbers import Array
from models.problems.amounts import typical
from models.problems.capacitated import CapacitatedProblem
from models.rules.backlog import late_cost

IN_LINKS = ("changeovers", "entries", "changeover_time")


class Prices:
    """In the user's money, in the shapes of the terms. `money` is the unit that the search counts in."""

    def __init__(self, problem: CapacitatedProblem, added: AddedRows, unit: Array) -> None:
        self._added, lines, shape = added, problem.lines, problem.demand.shape
        late, lengths = np.nan_to_num(late_cost(problem), posinf=0.0), problem.period_lengths
        self.made = self._with_added(
            "made", np.array([line.unit_cost[:, None] for line in lines]), (len(lines), *shape)
        )
        self.stock = self._with_added("stock", np.outer(problem.holding_cost, lengths), shape)
        self.backlog = self._with_added("backlog", np.outer(late, lengths), shape)
        self.shortfall = self._with_added("shortfall", np.outer(problem.safety_cost, lengths), shape)
        self.flows = {
            flow: self._with_added(
                flow.name, np.nan_to_num(rule.flow_cost(problem), posinf=0.0)[:, None], shape
            )
            for flow, rule in problem.flows.items()
        }
        overtime = np.array([line.overtime_cost for line in lines])
        self.overtime = self._with_added("overtime", overtime, overtime.shape)
        self.changeovers, self.startups = self._ways(problem)
        """By [line, period, from, to], with one period for all if they are alike. Infinity forbids.

        Start-ups have no `from`.
        """
        usual = [own[:, line.allowed] for own, line in zip(self.changeovers, lines, strict=True)]
        usual += [
            own[:, line.runs]
            for own, line in zip(self.startups, lines, strict=True)
            if line.cold_starts.any()
        ]
        allowed = abs(np.concatenate([own.ravel() for own in usual]))
        self.typical_changeover = typical(allowed) * allowed.any()
        held = abs(self.stock if self.stock.any() or allowed.any() else self.backlog).mean(axis=1) * unit
        others = abs(added.program.cost) * np.asarray(added.program.sizes)
        self.money = max(self.typical_changeover, typical(held) * held.any()) or typical(others)

    def _with_added(self, kind: str, own: Array, shape: tuple[int, ...]) -> Array:
        return np.asarray(own + self._added.spread(kind, self._added.program.cost, shape))

    def _ways(self, problem: CapacitatedProblem) -> tuple[Array, Array]:
        added, lines, (size, periods) = self._added, problem.lines, problem.demand.shape
        costs = np.array([line.setup_cost for line in lines])[:, None]
        startups = np.array([line.startup_cost for line in lines])[:, None]
        barred = are(added.terms, "changeovers") & (added.bounds[1] <= 0)
        if not (barred.any() or added.program.cost[are(added.terms, *IN_LINKS)].any()):
            return costs, startups
        times = np.array([np.where(line.allowed, line.setup_time, 0.0) for line in lines])[:, None]
        costs = costs + added.spread(
            "changeovers", np.where(barred, np.inf, added.program.cost), (len(lines), periods, size, size)
        )
        entry = self._with_added("entries", np.zeros(1), (len(lines), size, periods)).transpose(0, 2, 1)
        hourly = self._with_added("changeover_time", np.zeros(1), (len(lines), periods))[:, :, None]
        costs += entry[:, :, None] + hourly[..., None] * times
        startups = startups + entry + hourly * np.array([line.startup_time for line in lines])[:, None]
        return np.where(np.eye(size, dtype=bool), 0.0, costs), startups
