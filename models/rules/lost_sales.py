"""Lost sales: any part of a period's demand may be given up, at a cost."""

import numpy as np

from models.fields.field import BY_ITEM
from models.fields.numbers import Array, Numbers
from models.fields.units import AMOUNT, MONEY
from models.rules.rule import Flow, Plant, Rule


class LostSales(Rule):
    rank = 12
    plant_fields = {
        "lost_sale_cost": Numbers(
            BY_ITEM,
            unit=MONEY / AMOUNT,
            default=np.inf,
            null="no order is given up",
            optional=True,
            version=2,
            help="For each unit of demand that is given up.",
            headings="lost_sales_cost lost_sale",
        )
    }
    features = ("lost_sale_cost",)
    surplus_pays = revisits_pay = remembers = False
    flow = Flow("lost", 1)

    def most_flow(self, problem: Plant, made: Array) -> Array:
        return np.asarray(problem.demand * np.isfinite(problem.lost_sale_cost)[:, None])

    def flow_cost(self, problem: Plant) -> Array:
        return np.asarray(problem.lost_sale_cost)

    def loosenings(self, problem: Plant) -> dict[str, tuple[str, ...]]:
        return {}
