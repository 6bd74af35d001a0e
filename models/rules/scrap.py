"""Scrap: stock may be thrown away, at a cost."""

from collections.abc import Iterator

import numpy as np

from models.fields.field import BY_ITEM
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT, MONEY
from models.rules.receipts import given_by
from models.rules.rule import Flow, Plant, Rule

CEILINGS = ("shelf_life", "max_stock", "storage_limit")
"""The fields under which there can be too much stock."""


class Scrap(Rule):
    rank = 36
    plant_fields = {
        "scrap_cost": Numbers(
            BY_ITEM,
            unit=MONEY / AMOUNT,
            default=np.inf,
            null="none is thrown away",
            optional=True,
            version=2,
            help="For each unit of stock that is thrown away.",
            headings="disposal_cost waste_cost",
        )
    }
    features = ("scrap_cost",)
    surplus_pays = True
    revisits_pay = remembers = False
    flow = Flow("scrapped", -1)

    def most_flow(self, problem: Plant, made: Array) -> Array:
        return np.where(np.isfinite(problem.scrap_cost)[:, None], np.inf, 0 * made)

    def flow_cost(self, problem: Plant) -> Array:
        return np.asarray(problem.scrap_cost)

    def worth_making(self, problem: Plant, amount: Array) -> Array:
        """What is there may be thrown away, and made again."""
        return np.asarray(amount + given_by(problem)[:, -1:] * np.isfinite(problem.scrap_cost)[:, None])

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        return stock

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}

    def ways_out(self, problem: Plant) -> Iterator[tuple[str, Plant]]:
        if np.isinf(problem.scrap_cost).any() and not problem.features.isdisjoint(CEILINGS):
            sentence = "There would be a plan if stock could be thrown away. A scrap_cost allows that."
            yield sentence, problem.replace(scrap_cost=0)


def may_leave(problem: Plant) -> Array:
    """By item, whether stock can go otherwise than to its own orders."""
    flows = (rule for rule in problem.rules if rule.flow and rule.flow.sign < 0)
    return np.any(
        [np.zeros(problem.n_items), *(np.isfinite(rule.flow_cost(problem)) for rule in flows)], axis=0
    )
