"""Components: making an item takes others out of stock. They are made too, or come as receipts.

Periods are the grain. Without a lead time, nothing orders a component's lot before its parent's within the period.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from models.errors import InputError
from models.fields.component_list import ComponentList, parents_first
from models.fields.limit_list import Limit
from models.fields.numbers import Array
from models.rules.backlog import late_cost
from models.rules.receipts import given_by
from models.rules.rule import Block, Data, Flow, Past, Plant, Rule
from preprocessing.tolerance import SUM_DIGITS, significant

DRAWN = "components drawn for {}"
"""The name of the limit by which a rolled problem holds an item to what was drawn for it."""


class Use(NamedTuple):
    """A component's entry, with the items by position."""

    parent: int
    component: int
    quantity: float
    lead: int


class Components(Rule):
    rank = 200  # what any other rule makes worth while needs components too
    plant_fields = {
        "components": ComponentList(
            version=2, help="What each item is made from.", headings="bom bill_of_materials recipes recipe"
        )
    }
    features = ("components",)
    surplus_pays = remembers = True
    revisits_pay = False
    flow = Flow("drawn", -1)

    def validate(self, problem: Plant) -> None:
        for use in uses(problem):
            if late_cost(problem)[use.component] < np.inf:
                raise InputError(
                    f"backlog_cost, item {problem.items[use.component]!r}: it is a component of "
                    f"{problem.items[use.parent]!r}, and a component is never late. Give null, or in a sheet 'never'."
                )

    def most_flow(self, problem: Plant, made: Array) -> Array:
        return drawn_for(problem, made)

    def flow_cost(self, problem: Plant) -> Array:
        return np.where(is_component(problem), 0.0, np.inf)

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> None:
        """`drawn[i, t]` leaves the stock for other items. In period 1 it includes what is drawn before that."""
        from pyomo.core import quicksum

        taken: dict[tuple[str, int], list[Any]] = defaultdict(list)
        for entry in data.components:
            for line in (line for line in lines if entry.item in line.products):
                for t in model.periods:
                    taken[entry.component, max(0, t - entry.lead_time)].append(
                        entry.quantity * line.made[entry.item, t]
                    )

        @model.Constraint([i for i, t in taken if not t])
        def opening_stock_covers(m: Block, i: str) -> Any:
            return quicksum(taken[i, 0]) <= max(0.0, data.initial_stock[i])

        @model.Constraint(list(model.drawn))
        def count_drawn(m: Block, i: str, t: int) -> Any:
            return m.drawn[i, t] == quicksum(taken[i, t] + taken[i, 0] * (t == 1))

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        """A component that is there anyway can be worth using up. What a parent's runs force needs components too."""
        forced, entries = _forced_by_runs(problem), uses(problem)
        to_come = problem.demand[:, ::-1].cumsum(axis=1)[:, ::-1]
        wanted = (amount - to_come).max(axis=1).clip(0)
        # Stock that is wanted and does not keep is made again in every period.
        again = np.where(
            np.isfinite(problem.shelf_life + problem.scrap_cost), wanted * problem.n_periods, 0.0
        )
        spare, using_up = given_by(problem)[:, -1] + wanted + again + forced, np.zeros(problem.n_items)
        for use in reversed(entries):
            using_up[use.parent] += (spare + using_up)[use.component] / use.quantity
        # What a component has for its own orders may go to its parents instead.
        replaced = np.minimum(to_come, given_by(problem)[:, -1:].clip(0)) * is_component(problem)[:, None]
        amount = amount + using_up[:, None] + replaced
        for use in entries:
            onward = np.maximum.accumulate(amount[use.parent, ::-1])[::-1] + (forced + again)[use.parent]
            amount[use.component] += (
                use.quantity * np.append(onward[use.lead :], np.zeros(len(onward)))[: len(onward)]
            )
        return amount

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        involved = [i for use in uses(problem) for i in (use.parent, use.component)]
        return np.where(np.isin(np.arange(problem.n_items), involved)[:, None], np.inf, stock)

    def rolled(self, problem: Plant, past: Past) -> dict[str, Any]:
        """What was drawn for later lots is in the opening stock. A limit holds their item to the planned amounts."""
        held = list(_commitments(problem, past))
        names = {limit.name for limit in held}
        return {"limits": [own for own in past.fields.get("limits", ()) if own.name not in names] + held}

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}

    def ways_out(self, problem: Plant) -> Iterator[tuple[str, Plant]]:
        """Bought materials first, since those are what runs out."""
        is_made = np.any([line.runs for line in problem.lines], axis=0)
        if any(entry.lead_time for entry in problem.components):
            at_once = [entry.to_dict() | {"lead_time": 0} for entry in problem.components]
            yield (
                "Without the components' lead_time there would be a plan.",
                problem.replace(components=at_once),
            )
        for i in sorted(np.flatnonzero(is_component(problem)).tolist(), key=is_made.__getitem__):
            others = [entry for entry in problem.components if entry.component != problem.items[i]]
            sentence = f"There would be a plan if nothing needed the component {problem.items[i]}."
            yield sentence, problem.replace(components=others)


def uses(problem: Plant) -> list[Use]:
    """Parents first. A lead time is no longer than the horizon."""
    number = {name: position for position, name in enumerate(problem.items)} if problem.components else {}
    return [
        Use(number[own.item], number[own.component], own.quantity, min(own.lead_time, problem.n_periods))
        for own in parents_first(problem.components)
    ]


def levels(problem: Plant) -> list[list[int]]:
    """The items, so that each stands in a later list than all its parents."""
    depth = np.zeros(problem.n_items, dtype=int)
    for use in uses(problem):
        depth[use.component] = max(depth[use.component], depth[use.parent] + 1)
    return [np.flatnonzero(depth == level).tolist() for level in range(depth.max() + 1)]


def is_component(problem: Plant) -> Array:
    return np.isin(np.arange(problem.n_items), [use.component for use in uses(problem)])


def longest_leads(problem: Plant) -> Array:
    """By item, how many periods before it is made its first component is drawn."""
    leads = np.zeros(problem.n_items, dtype=int)
    for use in uses(problem):
        leads[use.parent] = max(leads[use.parent], use.lead)
    return leads


def drawn_for(problem: Plant, made: Array, onward: bool = False) -> Array:
    """By item and period, what these amounts take. With `onward`, the components are made too, as they are taken."""
    drawn = np.zeros(made.shape)
    for use in uses(problem):
        periods = (np.arange(made.shape[1]) - use.lead).clip(0)
        np.add.at(
            drawn[use.component], periods, use.quantity * (made[use.parent] + onward * drawn[use.parent])
        )
    return drawn


def _forced_by_runs(problem: Plant) -> Array:
    """By item, the most surplus that its runs can force in all. A line may visit it between any two other items."""
    each = (
        np.where(line.runs, sum(rule.surplus_per_run(line) for rule in problem.rules), 0.0)
        * (line.runs.sum() + 1)
        for line in problem.lines
    )
    return np.asarray(problem.n_periods * sum(each))


def _commitments(problem: Plant, past: Past) -> Iterator[Limit]:
    for i, lead in enumerate(longest_leads(problem).tolist()):
        planned = past.made[i, past.periods : past.periods + lead].tolist()
        if amounts := tuple(significant(amount, SUM_DIGITS) for amount in planned):
            name, periods = problem.items[i], tuple(range(1, len(amounts) + 1))
            yield Limit(DRAWN.format(name), "made", ((name, 1.0),), None, periods, False, amounts, amounts)
