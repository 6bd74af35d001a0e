"""The problem as a method gets it: without its frozen periods, and in units that solvers are at home with."""

from dataclasses import dataclass, field
from typing import Any

from lotsizing.checking.capacitated import check_capacitated
from lotsizing.checking.losses import frozen_entries
from lotsizing.solvers.program import Money
from lotsizing.solving.clean_lots import cleaned
from lotsizing.solving.rescaling import rescaled, usual_units
from models.fields.numbers import Array
from models.lots import Lots
from models.problems.capacitated import CapacitatedProblem
from models.problems.kinds import Problem
from models.problems.rolling import rolled
from models.problems.settling import settled


@dataclass(frozen=True)
class Presolved:
    problem: Problem
    frozen_lots: Lots = field(default_factory=list)
    frozen_periods: int = 0
    finished: bool = False
    """Nothing is left to decide: all periods are frozen, or those that are break a rule."""
    broken: list[str] = field(default_factory=list)
    """The rules that the frozen periods break by themselves."""
    unit: Array | None = None
    money: Money = field(default_factory=Money)
    unscaled: Problem | None = None

    def to_stated(self, lots: Lots) -> Lots:
        if self.unit is None:
            return lots
        if self.finished:
            return []
        later = (lot for lot in lots if lot.period >= self.frozen_periods)
        return [
            lot._replace(period=lot.period - self.frozen_periods, quantity=lot.quantity / self.unit[lot.item])
            for lot in later
        ]

    def to_original(self, lots: Lots) -> Lots:
        if self.unit is None or self.unscaled is None:
            return lots
        lots = cleaned(
            self.unscaled, (lot._replace(quantity=lot.quantity * float(self.unit[lot.item])) for lot in lots)
        )
        return self.frozen_lots + [lot._replace(period=lot.period + self.frozen_periods) for lot in lots]


def presolve(problem: Problem) -> Presolved:
    if not isinstance(problem, CapacitatedProblem):
        return Presolved(problem)
    problem, frozen = problem.off_the_clock(), dict[str, Any]()
    frozen_cost = 0.0
    if periods := problem.frozen_periods:
        entries = frozen_entries(problem)
        verdict = check_capacitated(problem, entries, until=periods)
        finished, frozen_cost = periods == problem.n_periods or not verdict.valid, verdict.cost
        frozen = {
            "frozen_lots": [entry for entry in entries if entry.period < periods],
            "frozen_periods": periods,
            "finished": finished,
            "broken": verdict.violations,
        }
        problem = _nothing_to_do() if finished else rolled(problem, entries, periods)
    problem = settled(problem)
    units = usual_units(problem)
    money = Money(units.money, frozen_cost)
    return Presolved(rescaled(problem, units), unit=units.amounts, money=money, unscaled=problem, **frozen)


def _nothing_to_do() -> CapacitatedProblem:
    return CapacitatedProblem(demand=[[0]], holding_cost=0, capacity=0, setup_time=[[0]], setup_cost=[[0]])
