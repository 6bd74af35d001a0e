"""The problem as a method gets it: without its frozen periods, and in units that solvers are at home with."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lotsizing.checking.capacitated import check_capacitated
from lotsizing.replanning import after
from lotsizing.solvers.program import Money
from lotsizing.solvers.scaling import power_of_two
from lotsizing.tidying import tidy
from models.capacitated import CapacitatedProblem
from models.limits import item_units, typical, usual_cost
from models.line import Line
from models.lots import Lots
from models.numbers import Array
from models.problem import Problem
from models.settling import settled

AMOUNTS = ("demand", "initial_stock", "safety_stock", "min_lot", "max_lot", "lot_multiple")
PER_AMOUNT = ("holding_cost", "backlog_cost", "safety_cost", "unit_cost", "unit_time")
TIMES = ("capacity", "setup_time", "overtime_limit", "unit_time")
COSTS = ("holding_cost", "backlog_cost", "safety_cost", "unit_cost", "setup_cost", "overtime_cost")


@dataclass(frozen=True)
class Restatement:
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
        lots = tidy(
            self.unscaled, (lot._replace(quantity=lot.quantity * float(self.unit[lot.item])) for lot in lots)
        )
        return self.frozen_lots + [lot._replace(period=lot.period + self.frozen_periods) for lot in lots]


def restate(problem: Problem) -> Restatement:
    if not isinstance(problem, CapacitatedProblem):
        return Restatement(problem)
    frozen: dict[str, Any] = {}
    frozen_cost = 0.0
    if periods := problem.frozen_periods:
        lots = sorted((lot for lot in problem.fixed() if lot.period < periods), key=lambda lot: lot.period)
        verdict = check_capacitated(problem, lots, until=periods)
        finished, frozen_cost = periods == problem.n_periods or not verdict.valid, verdict.cost
        frozen = {
            "frozen_lots": lots,
            "frozen_periods": periods,
            "finished": finished,
            "broken": verdict.violations,
        }
        problem = _nothing_to_do() if finished else after(problem, lots, periods)
    problem = settled(problem)
    unit = power_of_two(
        item_units(problem)
        if problem.storage_limit is None
        else np.full(problem.n_items, typical(problem.demand)),
        30,
    )
    money = float(power_of_two(np.array(usual_cost(problem)), 300))
    return Restatement(
        _in_units(problem, unit, money),
        unit=unit,
        money=Money(money, frozen_cost),
        unscaled=problem,
        **frozen,
    )


def _nothing_to_do() -> CapacitatedProblem:
    return CapacitatedProblem(demand=[[0]], holding_cost=0, capacity=0, setup_time=[[0]], setup_cost=[[0]])


def _in_units(problem: CapacitatedProblem, unit: Array, money: float) -> CapacitatedProblem:
    hours = [float(power_of_two(np.array(typical(line.hours)), 100)) for line in problem.lines]
    if (unit == 1).all() and money == 1 and set(hours) == {1.0}:
        return problem
    lines = []
    for line, hour in zip(problem.lines, hours, strict=True):
        first = unit[problem.items.index(line.initial_setup)] if line.initial_setup else 1.0
        in_progress = {"run_made": line.run_made / first, "run_owed": line.run_owed / first}
        lines.append(line.model_copy(update=_scaled_fields(line, unit, hour, money) | in_progress))
    fixed = (
        named.model_copy(update={"quantity": lot.quantity / unit[lot.item]})
        for named, lot in zip(problem.fixed_lots, problem.fixed(), strict=True)
    )
    storage = None if problem.storage_limit is None else problem.storage_limit / unit[0]
    others = {"lines": tuple(lines), "fixed_lots": tuple(fixed), "storage_limit": storage}
    return problem.model_copy(update=_scaled_fields(problem, unit, 1.0, money) | others)


def _scaled_fields(
    record: CapacitatedProblem | Line, unit: Array, hour: float, money: float
) -> dict[str, Any]:
    scaled = {}
    for name in {*AMOUNTS, *PER_AMOUNT, *TIMES, *COSTS}:
        if (values := getattr(record, name, None)) is not None:
            values = (
                (values.T / unit).T if name in AMOUNTS else values * unit if name in PER_AMOUNT else values
            )
            values = values / hour if name in TIMES else values * hour if name == "overtime_cost" else values
            scaled[name] = values / money if name in COSTS else values
    return scaled
