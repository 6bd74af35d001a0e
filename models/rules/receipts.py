"""Receipts: stock that arrives from outside."""

import numpy as np

from models.fields.field import BY_ITEM_AND_PERIOD
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT
from models.rules.rule import Block, Data, Plant, Rule, Terms


class Receipts(Rule):
    rank = 15
    plant_fields = {
        "receipts": Numbers(
            BY_ITEM_AND_PERIOD,
            unit=AMOUNT,
            default=0,
            optional=True,
            version=2,
            help="What arrives from outside in the period.",
            headings="receipt arrivals purchase_orders",
        )
    }
    features = ("receipts",)
    widens = True
    surplus_pays = revisits_pay = remembers = False

    def add_supply(self, model: Block, data: Data) -> Terms:
        return Terms(data.receipts)

    def worth_holding(self, problem: Plant, stock: Array) -> Array:
        """They come on top of what was worth holding before they came."""
        return np.asarray(stock + np.where(problem.receipts.any(axis=1)[:, None], given_by(problem), 0.0))

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}


def given_by(problem: Plant) -> Array:
    """By item and period, the opening stock and the receipts so far."""
    return np.asarray(problem.initial_stock.clip(0)[:, None] + problem.receipts.cumsum(axis=1))
