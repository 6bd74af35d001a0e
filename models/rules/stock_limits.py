"""Floors and ceilings on each item's stock."""

from typing import Any

import numpy as np

from models.errors import InputError
from models.fields.field import BY_ITEM
from models.fields.numbers import Array, Numbers, by_period
from models.fields.units import AMOUNT
from models.rules.rule import Block, Data, Plant, Rule
from models.rules.scrap import may_leave
from preprocessing.tolerance import BEYOND_DOUBT, fits


class StockLimits(Rule):
    rank = 32
    plant_fields = {
        "min_stock": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=0,
            optional=True,
            by_period_too=True,
            limit="lower",
            version=2,
            help="The least on hand at a period's end.",
            headings="minimum_stock stock_floor",
        ),
        "max_stock": Numbers(
            BY_ITEM,
            unit=AMOUNT,
            default=np.inf,
            null="no ceiling",
            optional=True,
            by_period_too=True,
            limit="upper",
            version=2,
            help="The most on hand at a period's end.",
            headings="maximum_stock stock_ceiling",
        ),
    }
    features = ("min_stock", "max_stock")
    surplus_pays = True
    revisits_pay = remembers = False

    def validate(self, problem: Plant) -> None:
        floor, ceiling = stock_range(problem)
        for i, t in np.argwhere(~fits(floor, ceiling)):
            when = f", period {problem.label(t)}" * (problem.min_stock.ndim + problem.max_stock.ndim > 2)
            raise InputError(
                f"min_stock, item {problem.items[i]!r}{when}: {floor[i, t]:g} is above its max_stock of "
                f"{ceiling[i, t]:g}. Lower the one or raise the other."
            )

    def add_plant_rows(self, model: Block, data: Data, lines: list[Block]) -> None:
        floor, ceiling = (data.keyed(levels, "item", "period") for levels in stock_range(data.problem))

        @model.Constraint([key for key, level in floor.items() if level])
        def min_stock(m: Block, i: str, t: int) -> Any:
            return m.stock[i, t] >= floor[i, t]

        @model.Constraint([key for key, level in ceiling.items() if level < np.inf])
        def max_stock(m: Block, i: str, t: int) -> Any:
            return m.stock[i, t] <= ceiling[i, t]

    def wanted_stock(self, problem: Plant) -> Array:
        return np.asarray(stock_range(problem)[0].max(axis=1))

    def counting_proof(self, problem: Plant) -> str | None:
        ceiling, due = stock_range(problem)[1], problem.demand.cumsum(axis=1)
        given = problem.initial_stock[:, None] + problem.receipts.cumsum(axis=1)
        for t, i in np.argwhere((~fits(given, due + ceiling, BEYOND_DOUBT)).T & ~may_leave(problem)):
            return (
                f"Even if none is made, {given[i, t] - due[i, t]:.6g} units of {problem.items[i]} are on hand at the "
                f"end of period {problem.label(t)}, but its max_stock is {ceiling[i, t]:.6g}."
            )
        return None


def stock_range(problem: Plant) -> tuple[Array, Array]:
    """By item and period."""
    return by_period(problem.min_stock, problem.n_periods), by_period(problem.max_stock, problem.n_periods)
